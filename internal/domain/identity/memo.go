package identity

import (
	"encoding/binary"
	"sync"

	"github.com/goodfaith-dev/goodfaith/models"
)

const memoSize = 50_000

// memo keeps recent fingerprints of what is slow to normalise, since a customer gives the same on each order.
type memo struct {
	mu     sync.Mutex
	prints map[string]models.Fingerprint
}

func (m *memo) get(parts []string, compute func() models.Fingerprint) models.Fingerprint {
	// The key is a copy, since the parts may be cut from far longer strings, which must not be kept alive.
	key := make([]byte, 0, 128)
	for _, part := range parts {
		key = append(binary.AppendUvarint(key, uint64(len(part))), part...)
	}
	m.mu.Lock()
	value, known := m.prints[string(key)]
	m.mu.Unlock()
	if known {
		return value
	}
	value = compute()
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.prints == nil || len(m.prints) >= memoSize {
		m.prints = map[string]models.Fingerprint{}
	}
	m.prints[string(key)] = value
	return value
}
