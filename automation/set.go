package automation

import (
	"log/slog"
	"maps"
	"slices"
	"sync"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// ruleset is the rules of one configuration snapshot, compiled.
type ruleset struct {
	rules []*compiled
	lists map[string]map[string]bool

	revision [2]int64
}

// find returns a rule, or nil if it is deleted or off.
func (s *ruleset) find(id int64) *compiled {
	if i := slices.IndexFunc(s.rules, func(rule *compiled) bool { return rule.ID == id }); i >= 0 {
		return s.rules[i]
	}
	return nil
}

// compiler remembers the last ruleset that it made. The zero value is ready for use.
type compiler struct {
	mu   sync.Mutex
	last *ruleset
}

// compileAll compiles only the rules that have changed since the last call, since a checkout may be waiting.
func (c *compiler) compileAll(config *store.Snapshot, log *slog.Logger) *ruleset {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.last != nil && c.last.revision == config.RulesRevision() {
		return c.last
	}
	earlier := &ruleset{}
	if c.last != nil && maps.EqualFunc(c.last.lists, config.Lists, func(_, _ map[string]bool) bool { return true }) {
		earlier = c.last // a condition depends on the names of the lists, and not on their entries
	}
	set := &ruleset{lists: config.Lists, revision: config.RulesRevision()}
	for _, rule := range config.Rules {
		ready := &compiled{Rule: rule}
		old := earlier.find(rule.ID)
		if old != nil && old.Condition == rule.Condition && old.Trigger == rule.Trigger && old.Schedule == rule.Schedule {
			ready.on, ready.test, ready.times = old.on, old.test, old.times
		} else {
			// A rule that no longer compiles has no test, and each of its evaluations is logged as failed.
			_ = safely(log, rule.ID, func() error { ready, _ = compile(rule, config.Lists); return nil })
		}
		set.rules = append(set.rules, ready)
	}
	c.last = set
	return set
}

// scorerAndLists returns what it takes to evaluate a rule outside a transaction.
func scorerAndLists(view store.View) (*engine.Scorer, map[string]map[string]bool, error) {
	config, err := view.Snapshot()
	if err != nil {
		return nil, nil, err
	}
	scorer, err := ledger.Scorer(view)
	return scorer, config.Lists, err
}
