package automation

import (
	"slices"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
)

const (
	mostWaitingVisits = 10_000
	mostWaitingDeeds  = 10_000
	rowsPerBatch      = 200
	// What is left out of the log is summed up this often.
	summaryInterval = time.Minute
)

// A rush of checkouts is logged in part. All rules share the first allowance, and each has the second to itself.
var (
	unmatchedAllowance = allowance{most: 1000, perSecond: 20}
	matchedAllowance   = allowance{most: 300, perSecond: 1}
)

// allowance is a bucket of tokens that starts full.
type allowance struct {
	most, perSecond float64
	spent           float64
	at              time.Time
}

func (a *allowance) take(count int, now time.Time) bool {
	if now.After(a.at) {
		a.spent, a.at = max(a.spent-a.perSecond*now.Sub(a.at).Seconds(), 0), now
	}
	if a.spent+float64(count) > a.most {
		return false
	}
	a.spent += float64(count)
	return true
}

// omissions are the checkouts that one rule's log leaves out.
type omissions struct {
	rule               *compiled
	since              time.Time
	matched, unmatched int
}

// backlog is what checkouts have left to be written. A thing stays in it until its transaction has committed.
type backlog struct {
	grown background.Signal
	// writing lets one batch be on its way at a time.
	writing sync.Mutex

	mu        sync.Mutex
	visits    []*visit
	declines  []store.Activity
	omitted   map[int64]*omissions
	unmatched allowance
	matched   map[int64]*allowance
}

func (b *backlog) full() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(b.visits) >= mostWaitingVisits
}

// add always keeps what counts toward an hourly limit, which the caller has made sure of room for.
func (b *backlog) add(v *visit) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.matched == nil {
		b.omitted, b.matched, b.unmatched = map[int64]*omissions{}, map[int64]*allowance{}, unmatchedAllowance
	}
	hasRoom := len(b.visits) < mostWaitingVisits
	inFull := hasRoom && b.unmatched.take(len(v.verdicts), v.event.At)
	var kept []verdict
	for _, verdict := range v.verdicts {
		notable := verdict.matched || verdict.fault != nil
		if inFull || verdict.severe || verdict.pauses || (hasRoom && notable && b.allows(verdict.rule, v.event.At)) {
			kept = append(kept, verdict)
		} else {
			b.omit(verdict, v.event.At)
		}
	}
	if len(kept) > 0 {
		v.verdicts = kept
		b.visits = append(b.visits, v)
		b.grown.Notify()
	}
}

func (b *backlog) allows(rule *compiled, now time.Time) bool {
	if b.matched[rule.ID] == nil {
		b.matched[rule.ID] = new(matchedAllowance)
	}
	return b.matched[rule.ID].take(1, now)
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

func (b *backlog) addDecline(deeds []store.Activity) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.declines) < mostWaitingDeeds {
		b.declines = append(b.declines, deeds...)
		b.grown.Notify()
	}
}

func (b *backlog) declinesFor(q velocity.Question) []store.Activity {
	b.mu.Lock()
	defer b.mu.Unlock()
	return q.Among(b.declines)
}

// batch is the start of the backlog, for one short transaction.
type batch struct {
	visits   []*visit
	declines []store.Activity
	omitted  []omissions
	rows     int
}

func (b *backlog) peek(omittedBefore time.Time) (next batch) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, v := range b.visits {
		if next.rows >= rowsPerBatch {
			break
		}
		next.visits = append(next.visits, v)
		next.rows += len(v.verdicts)
	}
	next.declines = slices.Clone(b.declines[:min(len(b.declines), 5*rowsPerBatch)])
	for _, left := range b.omitted {
		if !left.since.After(omittedBefore) {
			next.omitted = append(next.omitted, *left)
		}
	}
	next.rows += (len(next.declines)+4)/5 + len(next.omitted)
	return next
}

// remove takes out a batch that is stored.
func (b *backlog) remove(done batch, now time.Time) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.visits = slices.Delete(b.visits, 0, len(done.visits))
	b.declines = slices.Delete(b.declines, 0, len(done.declines))
	for _, told := range done.omitted {
		left := b.omitted[told.rule.ID]
		left.since, left.matched, left.unmatched = now, left.matched-told.matched, left.unmatched-told.unmatched
		if left.matched+left.unmatched == 0 {
			delete(b.omitted, told.rule.ID)
		}
	}
}
