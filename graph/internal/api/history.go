package api

import (
	"slices"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/history"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Event is the schema's Event.
type Event struct {
	history.Entry
	orders  func() (map[int64]*Order, error)
	farEnds func() (*customerSet, error)
}

func (e *Event) Summary() string { return history.Summary(e.Event) }
func (e *Event) Actor() *string  { return optional(e.Entry.Actor) }

func (e *Event) Order() (*Order, error) {
	orders, err := e.orders()
	if order := orders[e.OrderID]; order != nil && order.CustomerID == e.CustomerID {
		return order, nil
	}
	return nil, err
}

func (e *Event) LinkedCustomer() (*Customer, error) { return one(pickLater(e.farEnds, e.LinkedID)) }

// ScoreChange is the schema's ScoreChange.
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
	return &ScoreChange{e.At, moved.To.Score, moved.From.Score, moved.To.Segment, moved.From.Segment, moved.Cause, moved.Signals, e.Reconstructed, e.place()}
}

func (e *Event) place() place { return ranked(-e.At.Unix(), -e.Sequence) }

func (s *customerSet) loadTimelines() (map[string][]*Event, error) {
	timelines, err := history.Timelines(s.view, mapped(s.ids, func(id string) *models.Customer { return s.customers[id].model }))
	var linkedIDs []string
	for _, entries := range timelines {
		for _, entry := range entries {
			linkedIDs = append(linkedIDs, entry.LinkedID)
		}
	}
	farEnds := s.laterSet(linkedIDs)
	orders := sync.OnceValues(func() (map[int64]*Order, error) {
		byCustomer, err := s.orders()
		return byID(slices.Concat(mapped(s.ids, func(id string) []*Order { return byCustomer[id] })...)), err
	})
	events := make(map[string][]*Event, len(timelines))
	for id, entries := range timelines {
		events[id] = mapped(entries, func(entry history.Entry) *Event { return &Event{entry, orders, farEnds} })
		slices.Reverse(events[id])
	}
	return events, err
}

func (c *Customer) events(kinds []models.EventKind) ([]*Event, error) {
	timelines, err := c.set.timelines()
	return slices.DeleteFunc(slices.Clone(timelines[c.ID()]), func(e *Event) bool { return len(kinds) > 0 && !slices.Contains(kinds, e.Kind) }), err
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
