package automation

import (
	"fmt"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// The backlog takes ordinary checkouts up to the first limit. The rest of its room is for those that hold an order
	// or count toward an hourly limit.
	mostOrdinaryVisits = 10_000
	mostVisits         = 50_000
	mostDeclines       = 10_000

	// A rush of checkouts is logged in part. All rules share one allowance for their entries, and each rule has one
	// more for its matches.
	unmatchedPerSecond, unmatchedBurst = 20, 1000
	matchedPerSecond, matchedBurst     = 1, 300
)

// backlog is what checkouts have left to be written.
type backlog struct {
	visits    background.Buffer[*visit]
	declines  background.Buffer[store.Activity]
	summaries background.Buffer[*models.Evaluation]
	// urgent is notified when a hold is waiting, which a crash should have little time to lose.
	urgent background.Signal

	mu        sync.Mutex
	omitted   map[int64]*omissions
	unmatched *rate.Limiter
	matched   map[int64]*rate.Limiter
}

// omissions counts the checkouts that one rule's log leaves out.
type omissions struct {
	rule               *compiled
	since              time.Time
	matched, unmatched int
}

// add keeps the verdicts that have an effect, and as many others as the allowances permit. It returns false only if
// there was no room for a verdict with an effect.
func (b *backlog) add(v *visit) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	now, hasRoom := v.event.At, len(b.visits.Items()) < mostOrdinaryVisits
	inFull := hasRoom && b.unmatched.AllowN(now, len(v.verdicts))
	var kept []verdict
	var holds bool
	for _, verdict := range v.verdicts {
		hasEffect := (verdict.holds && !v.refused) || verdict.admission == counted || verdict.admission == exceeded
		notable := verdict.matched || verdict.fault != nil
		if inFull || hasEffect || (hasRoom && notable && b.allows(verdict.rule, now)) {
			kept, holds = append(kept, verdict), holds || verdict.holds
		} else {
			b.omit(verdict, now)
		}
	}
	v.verdicts = kept
	added := len(kept) == 0 || b.visits.Add(v, mostVisits)
	if holds {
		b.urgent.Notify()
	}
	return added
}

func (b *backlog) allows(rule *compiled, now time.Time) bool {
	if b.matched[rule.ID] == nil {
		b.matched[rule.ID] = rate.NewLimiter(matchedPerSecond, matchedBurst)
	}
	return b.matched[rule.ID].AllowN(now, 1)
}

func (b *backlog) omit(verdict verdict, now time.Time) {
	left := b.omitted[verdict.rule.ID]
	if left == nil {
		left = &omissions{rule: verdict.rule, since: now}
		b.omitted[verdict.rule.ID] = left
	}
	if verdict.matched {
		left.matched++
	} else {
		left.unmatched++
	}
}

// summarise adds one entry to the backlog for each rule that began to leave checkouts out before a moment.
func (b *backlog) summarise(before, now time.Time) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for id, left := range b.omitted {
		if left.since.After(before) {
			continue
		}
		summary := left.rule.blankEvaluation(models.Event{At: now})
		summary.Outcome = models.OutcomeSkipped
		summary.Reason = fmt.Sprintf("Since %s, %d checkouts were not logged one by one. Of those, %d matched.",
			left.since.UTC().Format(time.RFC3339), left.matched+left.unmatched, left.matched)
		if b.summaries.Add(summary, mostOrdinaryVisits) {
			delete(b.omitted, id)
		}
	}
}

// addDecline has a decline that the shop reports counted from now on.
func (b *backlog) addDecline(a *checkout.Attempt) {
	for _, activity := range velocity.Decline(a.Scorer, a.Order, a.Now) {
		b.declines.Add(activity, mostDeclines)
	}
}
