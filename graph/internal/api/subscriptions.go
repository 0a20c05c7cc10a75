package api

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostSubscriptions = 500
	// Another replica's commits do not wake this process, so each subscription also polls this often.
	lookEvery = 500 * time.Millisecond
)

// Subscriptions resolves the fields of Subscription.
type Subscriptions struct {
	*app.App
	Open *atomic.Int64
}

func (s Subscriptions) ScoreChanged(ctx context.Context, customerID *string) (<-chan *Event, error) {
	return s.stream(ctx, models.EventScoreChanged, func(e models.Event) bool {
		return customerID == nil || e.CustomerID == *customerID
	})
}

func (s Subscriptions) HoldChanged(ctx context.Context) (<-chan *Event, error) {
	return s.stream(ctx, models.EventHoldChanged, func(models.Event) bool { return true })
}

func (s Subscriptions) RuleFired(ctx context.Context, ruleID *string) (<-chan *Event, error) {
	id, err := optionalNumber("ruleId", ruleID)
	if err != nil {
		return nil, err
	}
	return s.stream(ctx, models.EventRuleFired, func(e models.Event) bool { return id == nil || e.RuleID == *id })
}

// stream follows the stored events, so a slow subscriber holds up nobody and misses nothing. It ends when the key is
// revoked or the server stops.
func (s Subscriptions) stream(
	ctx context.Context, kind models.EventKind, wanted func(models.Event) bool,
) (<-chan *Event, error) {
	last, err := s.Store.View(ctx).LastEventID()
	if err != nil {
		return nil, err
	}
	if s.Open.Add(1) > mostSubscriptions {
		s.Open.Add(-1)
		return nil, models.Errorf(models.CodeLimitExceeded, "",
			"this server has %d subscriptions open, which is the limit", mostSubscriptions)
	}
	events := make(chan *Event)
	go func() {
		defer s.Open.Add(-1)
		defer close(events)
		for {
			committed := s.Ledger.Committed.Next()
			r := read(ctx, s.App)
			found, err := r.view.EventsAfter(kind, last, 200) // after a failure, the next look goes on from here
			if _, refused := errors.AsType[*models.Error](s.Keys.Recheck(ctx)); refused {
				return
			}
			if err == nil && len(found) > 0 {
				last = found[len(found)-1].ID
				refs := r.references()
				found = slices.DeleteFunc(found, func(e models.Event) bool { return !wanted(e) })
				wrap := func(e models.Event) *Event { return refs.event(explain.Entry{Event: e}) }
				for _, event := range mapped(found, wrap) {
					select {
					case events <- event:
					case <-ctx.Done():
						return
					}
				}
				continue
			}
			select {
			case <-committed:
			case <-time.After(lookEvery):
			case <-background.Stopping(ctx):
				return
			case <-ctx.Done():
				return
			}
		}
	}()
	return events, nil
}
