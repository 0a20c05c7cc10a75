package api

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type Event struct {
	explain.Entry
	*references
}

func (e *Event) Summary() string                    { return explain.Summary(e.Event) }
func (e *Event) Actor() *string                     { return optional(e.Entry.Actor) }
func (e *Event) Customer() (*Customer, error)       { return e.customer(e.CustomerID) }
func (e *Event) LinkedCustomer() (*Customer, error) { return e.customer(e.LinkedID) }
func (e *Event) Hold() (*Hold, error)               { return e.hold(e.HoldID) }
func (e *Event) Rule() (*Rule, error)               { return e.rule(e.RuleID) }

func (e *Event) Order() (*Order, error) {
	order, err := e.order(e.OrderID)
	if order != nil && order.CustomerID != e.CustomerID {
		return nil, err
	}
	return order, err
}

func (e *Event) Evaluation() (*Evaluation, error) {
	if e.EvaluationID == 0 {
		return nil, nil
	}
	found, err := e.view.Evaluations(store.EvaluationFilter{ID: &e.EvaluationID}, 0, 1)
	return one(e.evaluations(found), err)
}

func (refs *references) event(entry explain.Entry) *Event {
	refs.note(entry.CustomerID, entry.OrderID, entry.HoldID)
	refs.note(entry.LinkedID, 0, 0)
	return &Event{entry, refs}
}

type ScoreChange struct {
	At                       time.Time
	Score, PreviousScore     int
	Segment, PreviousSegment models.Segment
	Cause                    models.Cause
	Signals                  []models.SignalChange
	Reconstructed            bool

	place place
}

func (e *Event) ScoreChange() *ScoreChange {
	moved := e.Score
	if moved == nil {
		return nil
	}
	return &ScoreChange{e.At, moved.To.Score, moved.From.Score, moved.To.Segment, moved.From.Segment,
		moved.Cause, moved.Signals, e.Reconstructed, e.place()}
}

func (e *Event) place() place { return ranked(-e.At.Unix(), -e.Sequence) }

func (s *customerSet) loadTimelines() (map[string][]*Event, error) {
	s.writeRefusals()
	timelines, err := explain.Timelines(s.view,
		mapped(s.ids, func(id string) *models.Customer { return s.customers[id].model }))
	refs, events := s.references(), make(map[string][]*Event, len(timelines))
	for id, entries := range timelines {
		events[id] = mapped(entries, refs.event)
		slices.Reverse(events[id])
	}
	return events, err
}

func (c *Customer) events(kinds []models.EventKind) ([]*Event, error) {
	timelines, err := c.set.timelines()
	return slices.DeleteFunc(slices.Clone(timelines[c.ID()]), func(e *Event) bool {
		return len(kinds) > 0 && !slices.Contains(kinds, e.Kind)
	}), err
}

func (c *Customer) Timeline(kinds []models.EventKind, first *int, after *string) (*EventConnection, error) {
	page, err := newPager("timeline", 2, first, after)
	if err != nil {
		return nil, err
	}
	events, err := c.events(kinds)
	return cut(page, events, (*Event).place), err
}

func (c *Customer) ScoreHistory(first *int, after *string) (*ScoreChangeConnection, error) {
	page, err := newPager("scoreHistory", 2, first, after)
	if err != nil {
		return nil, err
	}
	events, err := c.events([]models.EventKind{models.EventScoreChanged})
	return cut(page, mapped(events, (*Event).ScoreChange), func(change *ScoreChange) place { return change.place }), err
}
