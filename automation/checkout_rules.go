package automation

import (
	"sync/atomic"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// longestWaitForRules is how long a checkout waits for another to load an edit, such as of a long list.
const longestWaitForRules = 100 * time.Millisecond

// checkoutSet is the CHECKOUT rules as of one revision.
type checkoutSet struct {
	ruleset
	needs needs
	// whileBrowsing has the live rules that withhold payment methods by the customer alone.
	whileBrowsing *checkoutSet
}

func (s *checkoutSet) add(rule *compiled) {
	s.rules = append(s.rules, rule)
	s.needs |= rule.needs()
}

// checkoutRules has one checkout at a time load the rules after an edit.
type checkoutRules struct {
	set     atomic.Pointer[checkoutSet]
	loading chan struct{}
}

func (c *checkoutRules) current(e *Engine, view store.View, revision int64) (*checkoutSet, error) {
	known := c.set.Load()
	if known != nil && known.revision == revision {
		return known, nil
	}
	var tooLate <-chan time.Time
	if known != nil {
		tooLate = time.After(longestWaitForRules)
	}
	select {
	case c.loading <- struct{}{}:
		defer func() { <-c.loading }()
	case <-tooLate:
		return known, nil
	}
	if known = c.set.Load(); known != nil && known.revision == revision {
		return known, nil
	}
	// The revision that was asked for can be a moment old, and the engine must not file newer rules under it.
	progress, err := view.Progress()
	if err != nil {
		return nil, err
	}
	all, err := e.ruleset(view, progress.RulesRevision)
	if err != nil {
		return nil, err
	}
	set := newCheckoutSet(all, revision)
	c.set.Store(set)
	return set, nil
}

func newCheckoutSet(all *ruleset, revision int64) *checkoutSet {
	empty := ruleset{revision: revision, lists: all.lists}
	set := &checkoutSet{ruleset: empty, whileBrowsing: &checkoutSet{ruleset: empty}}
	for _, rule := range all.rules {
		if rule.Trigger != models.TriggerCheckout {
			continue
		}
		set.add(rule)
		if hasAction(rule.Rule, models.ActionWithhold) && rule.Mode == models.ModeLive && rule.needs()&needsOrder == 0 {
			set.whileBrowsing.add(rule)
		}
	}
	return set
}
