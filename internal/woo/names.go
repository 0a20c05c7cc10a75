package woo

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
)

// mostRemembered bounds what is kept of answers, for a shop where every order has a name of its own.
const mostRemembered = 5000

// named gives a meaning to some patterns. A pattern is a whole word of a name, or, between asterisks, any part of the
// name with its words run together. Case and accents do not matter.
type named[Meaning comparable] struct {
	meaning  Meaning
	patterns []string
}

// names tells what an id or a label means. A shop has few of them, so it remembers its answers.
type names[Meaning comparable] struct {
	rows []named[Meaning]

	mu      sync.RWMutex
	answers map[string]Meaning
}

func newNames[Meaning comparable](rows []named[Meaning]) *names[Meaning] {
	return &names[Meaning]{rows: rows, answers: map[string]Meaning{}}
}

// find gives the meaning of the first row that matches, or the zero value.
func (n *names[Meaning]) find(name string) Meaning {
	n.mu.RLock()
	meaning, known := n.answers[name]
	n.mu.RUnlock()
	if known {
		return meaning
	}
	meaning = n.match(name)
	n.mu.Lock()
	defer n.mu.Unlock()
	if len(n.answers) >= mostRemembered {
		clear(n.answers)
	}
	n.answers[strings.Clone(name)] = meaning
	return meaning
}

func (n *names[Meaning]) match(name string) (meaning Meaning) {
	words := strings.FieldsFunc(identity.Fold(name), func(r rune) bool { return !unicode.IsLetter(r) })
	joined := strings.Join(words, "")
	matches := func(pattern string) bool {
		if pattern[0] == '*' {
			return strings.Contains(joined, pattern[1:len(pattern)-1])
		}
		return slices.Contains(words, pattern)
	}
	for _, row := range n.rows {
		if slices.ContainsFunc(row.patterns, matches) {
			return row.meaning
		}
	}
	return meaning
}
