package training

import (
	"slices"
	"sync"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast"
)

const modelsCached = 16

// decoded spares each checkout the decoding of a model. A key's model never changes.
var decoded cache

type cache struct {
	mu      sync.Mutex
	entries []cached // the last used last
}

type cached struct {
	key   string
	model *forecast.Model
}

func (c *cache) get(key string) *forecast.Model {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.entries, func(entry cached) bool { return entry.key == key })
	if i < 0 {
		return nil
	}
	entry := c.entries[i]
	c.entries = append(slices.Delete(c.entries, i, i+1), entry)
	return entry.model
}

func (c *cache) put(key string, model *forecast.Model) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.entries) == modelsCached {
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	c.entries = append(c.entries, cached{key, model})
}
