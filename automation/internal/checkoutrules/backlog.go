package checkoutrules

import (
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/internal/domain/ruletext"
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
	Visits    background.Buffer[*Visit]
	Declines  background.Buffer[store.Activity]
	Summaries background.Buffer[*models.Evaluation]
	// Urgent is notified when a hold is waiting, which a crash should have little time to lose.
	Urgent background.Signal

	mu        sync.Mutex
	omitted   map[int64]*omissions
	unmatched *rate.Limiter
	matched   map[int64]*rate.Limiter
}

// omissions counts the checkouts that one rule's log leaves out.
type omissions struct {
	rule               *evaluator.Compiled
	since              time.Time
	matched, unmatched int
}

// add keeps the verdicts that have an effect, and as many others as the allowances permit. It returns false only if
// there was no room for a verdict with an effect.
func (b *backlog) add(v *Visit) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	now, hasRoom := v.Event.At, len(b.Visits.Items()) < mostOrdinaryVisits
	inFull := hasRoom && b.unmatched.AllowN(now, len(v.Verdicts))
	var kept []Verdict
	var holds bool
	for _, verdict := range v.Verdicts {
		hasEffect := (verdict.holds && !v.Refused) || verdict.Admission == evaluator.Counted ||
			verdict.Admission == evaluator.Exceeded
		notable := verdict.matched || verdict.fault != nil
		if inFull || hasEffect || (hasRoom && notable && b.allows(verdict.Rule, now)) {
			kept, holds = append(kept, verdict), holds || verdict.holds
		} else {
			b.omit(verdict, now)
		}
	}
	v.Verdicts = kept
	added := len(kept) == 0 || b.Visits.Add(v, mostVisits)
	if holds {
		b.Urgent.Notify()
	}
	return added
}

func (b *backlog) allows(rule *evaluator.Compiled, now time.Time) bool {
	if b.matched[rule.ID] == nil {
		b.matched[rule.ID] = rate.NewLimiter(matchedPerSecond, matchedBurst)
	}
	return b.matched[rule.ID].AllowN(now, 1)
}

func (b *backlog) omit(verdict Verdict, now time.Time) {
	left := b.omitted[verdict.Rule.ID]
	if left == nil {
		left = &omissions{rule: verdict.Rule, since: now}
		b.omitted[verdict.Rule.ID] = left
	}
	if verdict.matched {
		left.matched++
	} else {
		left.unmatched++
	}
}

// Summarise adds one entry to the backlog for each rule that began to leave checkouts out before a moment.
func (b *backlog) Summarise(before, now time.Time) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for id, left := range b.omitted {
		if left.since.After(before) {
			continue
		}
		summary := left.rule.BlankEvaluation(models.Event{At: now})
		summary.Outcome = models.OutcomeSkipped
		summary.Unlogged = &models.UnloggedCheckouts{
			Since: left.since, Total: left.matched + left.unmatched, Matched: left.matched,
		}
		summary.Reason = ruletext.Unlogged(*summary.Unlogged, ruletext.UTC)
		if b.Summaries.Add(summary, mostOrdinaryVisits) {
			delete(b.omitted, id)
		}
	}
}

// AddDecline has a decline that the shop reports counted from now on.
func (b *backlog) AddDecline(a *checkout.Attempt) {
	for _, activity := range velocity.Decline(a.Scorer, a.Order, a.Now) {
		b.Declines.Add(activity, mostDeclines)
	}
}
