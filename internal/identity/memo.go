package identity

import (
	"sync"

	"github.com/goodfaith-dev/goodfaith/models"
)

const memoSize = 50_000

// memo keeps recent fingerprints of what is slow to normalise, since a customer gives the same on each order.
type memo[K comparable] struct {
	mu     sync.Mutex
	prints map[K]models.Fingerprint
}

func (m *memo[K]) get(key K, compute func() models.Fingerprint) models.Fingerprint {
	m.mu.Lock()
	value, known := m.prints[key]
	m.mu.Unlock()
	if known {
		return value
	}
	value = compute()
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.prints == nil || len(m.prints) >= memoSize {
		m.prints = map[K]models.Fingerprint{}
	}
	m.prints[key] = value
	return value
}
