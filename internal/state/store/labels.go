package store

import (
	"database/sql"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// LabelledCustomers lists, in order, those who are blocked, allowlisted or flagged, or were given a mark in a period.
func (v View) LabelledCustomers(from, before time.Time) ([]string, error) {
	var ids []string
	events := v.filterEvents(EventFilter{Kinds: LabelEventKinds, From: &from, Before: &before})
	if err := events.Distinct().Pluck("customer_id", &ids).Error; err != nil {
		return nil, err
	}
	for _, column := range []string{"blocked", "allowlisted", "flagged"} {
		var marked []string
		if err := whereFlag(v.db.Model(&customerRow{}), column, new(true)).Pluck("id", &marked).Error; err != nil {
			return nil, err
		}
		ids = append(ids, marked...)
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

// LabelEventsOf loads the events of MarkKinds of some customers, oldest first.
func (v View) LabelEventsOf(customerIDs []string) (map[string][]models.Event, error) {
	byCustomer := map[string][]models.Event{}
	for _, list := range lists(customerIDs) {
		// The COALESCE keeps SQLite from reading every customer's marks by their kind.
		marks := v.db.Where("customer_id IN "+list+" AND COALESCE(kind, '') IN ?", LabelEventKinds)
		events, err := findEvents(marks.Order("id"))
		if err != nil {
			return nil, err
		}
		for _, event := range events {
			byCustomer[event.CustomerID] = append(byCustomer[event.CustomerID], event)
		}
	}
	return byCustomer, nil
}

// BlockedAliases lists the blocked customers who share a mailbox.
func (v View) BlockedAliases(mailbox models.Fingerprint) (map[string]*models.Customer, error) {
	var ids []string
	query := v.db.Model(&customerRow{}).Where("blocked = 1 AND mailbox = ? AND mailbox <> 0", int64(mailbox))
	if err := query.Pluck("id", &ids).Error; err != nil {
		return nil, err
	}
	return v.Customers(ids)
}

// Tag is one tag on one customer.
type Tag struct {
	CustomerID string `gorm:"primaryKey"`
	Tag        string `gorm:"primaryKey"`
}

// TableName implements GORM's Tabler.
func (Tag) TableName() string { return "goodfaith_tags" }

// TagsOf loads the tags of some customers, sorted.
func (v View) TagsOf(customerIDs []string) (map[string][]string, error) {
	const query = "SELECT customer_id, tag FROM goodfaith_tags WHERE customer_id IN {keys} ORDER BY tag"
	tags := map[string][]string{}
	err := v.eachOfCustomers(query, customerIDs, func(rows *sql.Rows) error {
		var id, tag string
		err := rows.Scan(&id, &tag)
		tags[id] = append(tags[id], tag)
		return err
	})
	return tags, err
}

// AddTags stores tags that are not there yet.
func (tx Tx) AddTags(tags []Tag) error { return insert(tx, tags) }

// RemoveTags takes each of some tags off each of some customers.
func (tx Tx) RemoveTags(customerIDs, tags []string) error {
	for _, list := range lists(customerIDs) {
		if err := tx.db.Where("customer_id IN "+list+" AND tag IN ?", tags).Delete(&Tag{}).Error; err != nil {
			return err
		}
	}
	return nil
}

// TagCount is a tag with the number of customers who have it.
type TagCount struct {
	Tag           string
	CustomerCount int
}

// TagCounts lists the tags in use, the most used first.
func (v View) TagCounts(limit int) (counts []TagCount, err error) {
	err = v.db.Model(&Tag{}).Select("tag, COUNT(*) AS customer_count").Group("tag").Order("customer_count DESC, tag").Limit(limit).Scan(&counts).Error
	return counts, err
}

type noteRow struct {
	ID         int64
	CustomerID string
	At         int64
	Author     string
	Body       string
}

func (noteRow) TableName() string { return "goodfaith_notes" }
func (r *noteRow) weight() int    { return len(r.Body) }

func (r noteRow) note() models.Note {
	return models.Note{ID: r.ID, CustomerID: r.CustomerID, At: fromUnix(r.At), Author: r.Author, Text: r.Body}
}

// AddNotes stores notes.
func (tx Tx) AddNotes(notes []models.Note) error {
	rows := make([]noteRow, len(notes))
	for i, note := range notes {
		rows[i] = noteRow{CustomerID: note.CustomerID, At: note.At.Unix(), Author: note.Author, Body: note.Text}
	}
	return insert(tx, rows)
}

// NotesOf loads the notes on some customers, newest first.
func (v View) NotesOf(customerIDs []string) (map[string][]models.Note, error) {
	rows, err := findIn[noteRow](v, "customer_id", customerIDs, "id DESC")
	notes := map[string][]models.Note{}
	for _, row := range rows {
		notes[row.CustomerID] = append(notes[row.CustomerID], row.note())
	}
	return notes, err
}

// DeleteNote removes a note and returns it, or nil if there was none.
func (tx Tx) DeleteNote(id int64) (*models.Note, error) {
	rows, err := findIn[noteRow](tx.View, "id", []int64{id}, "id")
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	return new(rows[0].note()), tx.db.Delete(&rows[0]).Error
}
