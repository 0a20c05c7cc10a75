package plugins

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
)

// maxCachedNames limits a classifier's cache in a shop where every order has a different name.
const maxCachedNames = 5000

// class gives a meaning to some patterns. A plain pattern matches a whole word of a name. A pattern between asterisks
// matches any part of the name with its words joined together. Case and accents are ignored.
type class[Meaning comparable] struct {
	meaning  Meaning
	patterns []string
}

// classifier finds the meaning of a name, such as a gateway's id. A shop has few names, so the answers are cached.
type classifier[Meaning comparable] struct {
	classes []class[Meaning]

	mu    sync.RWMutex
	cache map[string]Meaning
}

func newClassifier[Meaning comparable](classes []class[Meaning]) *classifier[Meaning] {
	return &classifier[Meaning]{classes: classes, cache: map[string]Meaning{}}
}

// find returns the meaning of the first class that matches, or the zero value.
func (c *classifier[Meaning]) find(name string) Meaning {
	c.mu.RLock()
	meaning, known := c.cache[name]
	c.mu.RUnlock()
	if known {
		return meaning
	}
	meaning = c.match(name)
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.cache) >= maxCachedNames {
		clear(c.cache)
	}
	c.cache[strings.Clone(name)] = meaning
	return meaning
}

func (c *classifier[Meaning]) match(name string) (meaning Meaning) {
	words := strings.FieldsFunc(identity.Fold(name), func(r rune) bool { return !unicode.IsLetter(r) })
	joined := strings.Join(words, "")
	matches := func(pattern string) bool {
		if pattern[0] == '*' {
			return strings.Contains(joined, pattern[1:len(pattern)-1])
		}
		return slices.Contains(words, pattern)
	}
	for _, row := range c.classes {
		if slices.ContainsFunc(row.patterns, matches) {
			return row.meaning
		}
	}
	return meaning
}
