package automation

import (
	"maps"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// countLifetime is how long what other replicas have done can go uncounted.
const countLifetime = time.Second

// hourlyLimits keeps CHECKOUT rules to their limits, by the stored log and by what this replica has yet to add to it.
type hourlyLimits struct {
	mu     sync.Mutex
	byRule map[int64]*hourlyCount
}

type hourlyCount struct {
	countingSince    int64 // as the rule has it
	stored, unstored int
	readAt           time.Time
	// shoppers says when each was counted, so that one cannot pause a rule by trying again and again.
	shoppers map[string]time.Time
	paused   bool
}

// admit counts a shopper whom a rule is about to stop, or holds the rule back.
func (l *hourlyLimits) admit(view store.View, verdict *verdict, shopper string, now time.Time) (err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	rule, anHourAgo := verdict.rule, now.Add(-time.Hour)
	count := l.countOf(rule)
	// While some are on their way to the log, reading it could count them twice. settle reads it then.
	if count.unstored == 0 && now.Sub(count.readAt) >= countLifetime {
		stored, err := view.CountSevere(rule.ID, anHourAgo, rule.CountingSince)
		if err != nil {
			return err
		}
		count.stored, count.readAt = stored, now
	}
	switch {
	case count.paused:
		verdict.obstacle = pausedAtLimit
	case count.shoppers[shopper].After(anHourAgo):
	case count.stored+count.unstored >= rule.HourlyLimit:
		count.paused, verdict.pauses, verdict.obstacle = true, true, pausedAtLimit
	default:
		count.unstored++
		verdict.severe = true
		count.remember(shopper, now, rule.HourlyLimit)
	}
	return nil
}

func (l *hourlyLimits) countOf(rule *compiled) *hourlyCount {
	count := l.byRule[rule.ID]
	if count != nil && count.countingSince >= rule.CountingSince {
		return count
	}
	if l.byRule == nil {
		l.byRule = map[int64]*hourlyCount{}
	}
	l.byRule[rule.ID] = &hourlyCount{countingSince: rule.CountingSince, shoppers: map[string]time.Time{}}
	return l.byRule[rule.ID]
}

func (c *hourlyCount) remember(shopper string, now time.Time, limit int) {
	if len(c.shoppers) >= 2*limit {
		maps.DeleteFunc(c.shoppers, func(_ string, at time.Time) bool { return now.Sub(at) >= time.Hour })
	}
	if shopper != "" {
		c.shoppers[shopper] = now
	}
}

// storedCount is a rule's count in the log, just after some more were added to it.
type storedCount struct {
	rule         *compiled
	added, total int
}

func (l *hourlyLimits) settle(counts map[int64]*storedCount, now time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, stored := range counts {
		if count := l.countOf(stored.rule); count.countingSince == stored.rule.CountingSince {
			count.stored, count.unstored, count.readAt = stored.total, max(count.unstored-stored.added, 0), now
		}
	}
}
