package store

import (
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

type eventRow struct {
	ID         int64
	CustomerID string
	At         int64
	Kind       string
	OrderID    int64
	Body       []byte
}

func (eventRow) TableName() string { return "goodfaith_events" }

func (tx Tx) AddEvents(events []models.Event) error {
	rows := make([]eventRow, len(events))
	for i, event := range events {
		rows[i] = eventRow{CustomerID: event.CustomerID, At: event.At.Unix(), Kind: string(event.Kind),
			OrderID: event.OrderID, Body: encode(event)}
	}
	return insert(tx, rows)
}

// rewriteEvent stores a change to the body of an event that was read from the store.
func (tx Tx) rewriteEvent(event models.Event) error {
	columns := map[string]any{"order_id": event.OrderID, "body": encode(event)}
	return tx.db.Model(&eventRow{}).Where("id = ?", event.ID).Updates(columns).Error
}

// EventsOf loads the stored events of some customers, oldest first. With kinds, it loads only those.
func (v View) EventsOf(customerIDs []string, kinds ...models.EventKind) (map[string][]models.Event, error) {
	return eventsByCustomer(v.filterEvents(EventFilter{Kinds: kinds}), customerIDs)
}

// LabelEventsOf loads the events of LabelEventKinds of some customers, oldest first.
func (v View) LabelEventsOf(customerIDs []string) (map[string][]models.Event, error) {
	// The COALESCE keeps SQLite from reading every customer's labels through the index of kinds.
	return eventsByCustomer(v.db.Where("COALESCE(kind, '') IN ?", LabelEventKinds), customerIDs)
}

func eventsByCustomer(query *gorm.DB, customerIDs []string) (map[string][]models.Event, error) {
	query = query.Order("id").Session(&gorm.Session{}) // a session can be the base of several queries
	byCustomer := map[string][]models.Event{}
	for _, list := range lists(customerIDs) {
		events, err := findEvents(query.Where("customer_id IN " + list))
		if err != nil {
			return nil, err
		}
		for _, event := range events {
			byCustomer[event.CustomerID] = append(byCustomer[event.CustomerID], event)
		}
	}
	return byCustomer, nil
}

type EventFilter struct {
	Kinds        []models.EventKind
	OrderIDs     []int64
	CustomerID   *string
	From, Before *time.Time
}

func (v View) filterEvents(f EventFilter) *gorm.DB {
	query := whereSet(whereTime(v.db.Model(&eventRow{}), "at", f.From, f.Before), "customer_id = ?", f.CustomerID)
	if len(f.Kinds) > 0 {
		query = query.Where("kind IN ?", f.Kinds)
	}
	if f.OrderIDs != nil {
		query = query.Where("order_id > 0 AND order_id IN " + oneList(f.OrderIDs))
	}
	return query
}

// Events lists events, newest first, from below an id unless that is 0. A limit of -1 is none.
func (v View) Events(f EventFilter, before int64, limit int) ([]models.Event, error) {
	return findEvents(newestFirst(v.filterEvents(f), before, limit))
}

func (v View) CountEvents(f EventFilter) (int, error) { return count(v.filterEvents(f)) }

// EventsAfter lists events of one kind above an id, oldest first. Writers take turns, so ids rise in the order of
// their commits, and a reader who goes on from the last id misses none.
func (v View) EventsAfter(kind models.EventKind, after int64, limit int) ([]models.Event, error) {
	return findEvents(v.db.Where("kind = ? AND id > ?", kind, after).Order("id").Limit(limit))
}

// LastEventID is the id of the newest event, or 0.
func (v View) LastEventID() (id int64, err error) {
	err = v.db.Model(&eventRow{}).Select("COALESCE(MAX(id), 0)").Scan(&id).Error
	return id, err
}

func findEvents(query *gorm.DB) ([]models.Event, error) {
	var rows []eventRow
	if err := query.Find(&rows).Error; err != nil {
		return nil, err
	}
	events := make([]models.Event, len(rows))
	for i, row := range rows {
		event := &events[i]
		if err := decodeInto(row.Body, event); err != nil {
			return nil, err
		}
		event.ID, event.CustomerID = row.ID, row.CustomerID
		event.At, event.Kind = fromUnix(row.At), models.EventKind(row.Kind)
	}
	return events, nil
}

type auditRow struct {
	ID   int64
	At   int64
	Body []byte
}

func (auditRow) TableName() string { return "goodfaith_audit" }

// Audit records that somebody did something to a subject.
func (tx Tx) Audit(at time.Time, actor models.Actor, action, subject string, changes ...models.FieldChange) error {
	entry := models.AuditEntry{
		Actor: actor.Name, KeyID: actor.KeyID, Action: action, Subject: subject, Changes: changes,
	}
	return tx.db.Create(&auditRow{At: at.Unix(), Body: encode(entry)}).Error
}

// AuditLog lists entries, newest first, from below an id unless that is 0.
func (v View) AuditLog(before int64, limit int) ([]models.AuditEntry, error) {
	var rows []auditRow
	if err := newestFirst(v.db, before, limit).Find(&rows).Error; err != nil {
		return nil, err
	}
	entries := make([]models.AuditEntry, len(rows))
	for i, row := range rows {
		if err := decodeInto(row.Body, &entries[i]); err != nil {
			return nil, err
		}
		entries[i].ID, entries[i].At = row.ID, fromUnix(row.At)
	}
	return entries, nil
}

type reportRow struct {
	ID   int64 `gorm:"primaryKey;autoIncrement:false"`
	Kind string
	Body []byte
}

func (reportRow) TableName() string { return "goodfaith_reports" }

func (tx Tx) AddReport(report *models.Report) error {
	return tx.db.Create(&reportRow{report.ID, string(report.Kind), encode(report)}).Error
}

// Reports lists stored reports, newest first, from below an id unless that is 0.
func (v View) Reports(kind *models.ReportKind, before int64, limit int) ([]*models.Report, error) {
	return all[models.Report](newestFirst(whereSet(v.db.Model(&reportRow{}), "kind = ?", kind), before, limit))
}
