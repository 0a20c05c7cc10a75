package evaluator

import (
	"maps"
	"sort"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/ruletext"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// These are reasons why a rule that has matched does not act.
const (
	AllPaused     = "all automation is paused"
	PausedAtLimit = "the rule has paused itself at its hourly limit"
)

// CooldownKey keeps shadow and live apart, so that a rule which goes live is not held back by what it never did.
func (rule *Compiled) CooldownKey(s Subject) string {
	switch mode := string(rule.Mode[:1]); {
	case s.Order != nil && rule.Trigger != models.TriggerCheckout:
		return store.OrderSubject(rule.Mode, s.Order.ID)
	case s.Customer != nil:
		return mode + " " + s.Customer.ID
	default:
		return mode
	}
}

// CooldownEnds is when the cooldown that began at a firing ends.
func (rule *Compiled) CooldownEnds(firedAt time.Time) time.Time {
	return firedAt.Add(time.Duration(rule.CooldownSeconds) * time.Second)
}

// InCooldown says why and until when the rule's cooldown holds it back for a subject. If it does not, both are zero.
func (rule *Compiled) InCooldown(view store.View, s Subject, now time.Time) (why string, until time.Time, err error) {
	if rule.CooldownSeconds == 0 {
		return "", time.Time{}, nil
	}
	last, err := view.LastFired(rule.ID, rule.CooldownKey(s))
	until = rule.CooldownEnds(last)
	if err != nil || !now.Before(until) || clock.IsAhead(last, now) {
		return "", time.Time{}, err
	}
	return ruletext.Cooldown(until, ruletext.UTC), until, nil
}

// StartCooldown records a firing, if the rule has a cooldown.
func (rule *Compiled) StartCooldown(tx store.Tx, s Subject, now time.Time) error {
	if rule.CooldownSeconds == 0 {
		return nil
	}
	return tx.StartCooldown(rule.ID, rule.CooldownKey(s), now, rule.CooldownEnds(now))
}

// countLifetime is how long other replicas' firings can go uncounted.
const countLifetime = time.Second

// HourlyLimits keeps rules to their hourly limits. It counts the firings in the stored log, and those that it has
// admitted and that are not stored yet. The zero value is ready for use.
type HourlyLimits struct {
	mu     sync.Mutex
	byRule map[int64]*hourlyCount
}

type hourlyCount struct {
	countingSince int64 // as the rule has it
	stored        int
	readAt        time.Time
	unstored      []time.Time
	// shoppers says when each was counted, so that one shopper cannot pause a rule by trying again and again.
	shoppers map[string]time.Time
	paused   bool
}

// Admission is the hourly limit's answer to a firing that would stop an order or a customer.
type Admission int

// The answers. The zero value is for a firing that the limit does not count.
const (
	Counted Admission = iota + 1
	// Exceeded is the first firing past the limit. The caller must pause the rule.
	Exceeded
	alreadyPaused
)

// Obstacle says why the rule must not act, or returns "".
func (a Admission) Obstacle() string {
	if a == Exceeded || a == alreadyPaused {
		return PausedAtLimit
	}
	return ""
}

// Admit counts a firing. A shopper, if one is named, is counted once an hour. If the log cannot be read, admit returns
// the error together with an answer from the last count that it read.
func (l *HourlyLimits) Admit(view store.View, rule *Compiled, shopper string, now time.Time) (_ Admission, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	count, anHourAgo := l.countOf(rule), now.Add(-time.Hour)
	// While some firings are on their way to the log, reading it could count them twice.
	if len(count.unstored) == 0 && now.Sub(count.readAt).Abs() >= countLifetime {
		var stored int
		if stored, err = view.CountSevere(rule.ID, anHourAgo, rule.CountingSince); err == nil {
			count.stored, count.readAt = stored, now
		}
	}
	total := len(count.unstored) - sort.Search(len(count.unstored), func(i int) bool {
		return count.unstored[i].After(anHourAgo)
	})
	if count.readAt.After(anHourAgo) {
		total += count.stored
	}
	switch {
	case count.paused:
		return alreadyPaused, err
	case count.shoppers[shopper].After(anHourAgo):
		return 0, err
	case total >= rule.HourlyLimit:
		count.paused = true
		return Exceeded, err
	}
	count.unstored = append(count.unstored, now)
	if len(count.shoppers) >= 2*rule.HourlyLimit {
		maps.DeleteFunc(count.shoppers, func(_ string, at time.Time) bool { return !at.After(anHourAgo) })
	}
	if shopper != "" {
		count.shoppers[shopper] = now
	}
	return Counted, err
}

// HasPaused reports whether admit has found the rule past its limit.
func (l *HourlyLimits) HasPaused(rule *Compiled) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.countOf(rule).paused
}

// Forget stops counting a firing that has failed.
func (l *HourlyLimits) Forget(rule *Compiled) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if count := l.countOf(rule); len(count.unstored) > 0 {
		count.unstored = count.unstored[1:]
	}
}

// Settle notes that some admitted firings have been stored, after which the log had a total.
func (l *HourlyLimits) Settle(rule *Compiled, added, total int, now time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if count := l.countOf(rule); count.countingSince == rule.CountingSince {
		count.stored, count.readAt = total, now
		count.unstored = count.unstored[min(added, len(count.unstored)):]
	}
}

// countOf starts a new count for a rule that has been resumed.
func (l *HourlyLimits) countOf(rule *Compiled) *hourlyCount {
	if count := l.byRule[rule.ID]; count != nil && count.countingSince >= rule.CountingSince {
		return count
	}
	if l.byRule == nil {
		l.byRule = map[int64]*hourlyCount{}
	}
	l.byRule[rule.ID] = &hourlyCount{countingSince: rule.CountingSince, shoppers: map[string]time.Time{}}
	return l.byRule[rule.ID]
}
