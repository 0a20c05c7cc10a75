package store

import "github.com/goodfaith-dev/goodfaith/models"

type eventRow struct {
	ID         int64
	CustomerID string
	At         int64
	Kind       string
	Body       []byte
}

func (eventRow) TableName() string { return "goodfaith_events" }

// AddEvents stores events.
func (tx Tx) AddEvents(events []models.Event) error {
	rows := make([]eventRow, len(events))
	for i, event := range events {
		rows[i] = eventRow{CustomerID: event.CustomerID, At: event.At.Unix(), Kind: string(event.Kind), Body: encode(event)}
	}
	return insert(tx, rows)
}

// EventsOf loads the stored events of some customers, oldest first.
func (v View) EventsOf(customerIDs []string) (map[string][]models.Event, error) {
	rows, err := findIn[eventRow](v, "customer_id", customerIDs, "id")
	if err != nil {
		return nil, err
	}
	events := make(map[string][]models.Event, len(customerIDs))
	for _, row := range rows {
		event, err := row.event()
		if err != nil {
			return nil, err
		}
		events[row.CustomerID] = append(events[row.CustomerID], event)
	}
	return events, nil
}

func (r eventRow) event() (models.Event, error) {
	event, err := decode[models.Event](r.Body)
	if err != nil {
		return models.Event{}, err
	}
	event.ID, event.CustomerID, event.At, event.Kind = r.ID, r.CustomerID, fromUnix(r.At), models.EventKind(r.Kind)
	return *event, nil
}
