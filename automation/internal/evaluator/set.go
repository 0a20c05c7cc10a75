package evaluator

import (
	"log/slog"
	"maps"
	"slices"
	"sync"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// Ruleset is the rules of one configuration snapshot, compiled.
type Ruleset struct {
	Rules []*Compiled
	Lists map[string]map[string]bool

	revision [2]int64
}

// Find returns a rule, or nil if it is deleted or off.
func (s *Ruleset) Find(id int64) *Compiled {
	if i := slices.IndexFunc(s.Rules, func(rule *Compiled) bool { return rule.ID == id }); i >= 0 {
		return s.Rules[i]
	}
	return nil
}

// Compiler remembers the last ruleset that it made. The zero value is ready for use.
type Compiler struct {
	mu   sync.Mutex
	last *Ruleset
}

// CompileAll compiles only the rules that have changed since the last call, since a checkout may be waiting.
func (c *Compiler) CompileAll(config *store.Snapshot, log *slog.Logger) *Ruleset {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.last != nil && c.last.revision == config.RulesRevision() {
		return c.last
	}
	earlier := &Ruleset{}
	if c.last != nil && maps.EqualFunc(c.last.Lists, config.Lists, func(_, _ map[string]bool) bool { return true }) {
		earlier = c.last // a condition depends on the names of the lists, and not on their entries
	}
	set := &Ruleset{Lists: config.Lists, revision: config.RulesRevision()}
	for _, rule := range config.Rules {
		ready := &Compiled{Rule: rule}
		old := earlier.Find(rule.ID)
		if old != nil && old.Condition == rule.Condition && old.Trigger == rule.Trigger &&
			old.Schedule == rule.Schedule {
			ready.TriggerInfo, ready.Parsed, ready.Timetable = old.TriggerInfo, old.Parsed, old.Timetable
		} else {
			// A rule that no longer compiles has no parsed condition, and each of its evaluations is logged as failed.
			_ = Safely(log, rule.ID, func() error { ready, _ = Compile(rule, config.Lists); return nil })
		}
		set.Rules = append(set.Rules, ready)
	}
	c.last = set
	return set
}

// ScorerAndLists returns what it takes to evaluate a rule outside a transaction.
func ScorerAndLists(view store.View) (*engine.Scorer, map[string]map[string]bool, error) {
	config, err := view.Snapshot()
	if err != nil {
		return nil, nil, err
	}
	scorer, err := ledger.Scorer(view)
	return scorer, config.Lists, err
}
