package store

import (
	"database/sql"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// LabelledCustomers lists, by id, the customers who are blocked, allowlisted or flagged, or whose labels changed in a
// period.
func (v View) LabelledCustomers(from, before time.Time) ([]string, error) {
	events := v.filterEvents(EventFilter{Kinds: LabelEventKinds, From: &from, Before: &before})
	ids, err := pluck[string](events.Distinct(), "customer_id")
	if err != nil {
		return nil, err
	}
	for _, column := range []string{"blocked", "allowlisted", "flagged"} {
		labelled, err := pluck[string](whereFlag(v.db.Model(&customerRow{}), column, new(true)), "id")
		if err != nil {
			return nil, err
		}
		ids = append(ids, labelled...)
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

// BlockedAliases lists the blocked customers who share a mailbox.
func (v View) BlockedAliases(mailbox models.Fingerprint) (map[string]*models.Customer, error) {
	query := v.db.Model(&customerRow{}).Where("blocked = 1 AND mailbox = ? AND mailbox <> 0", int64(mailbox))
	ids, err := pluck[string](query, "id")
	if err != nil {
		return nil, err
	}
	return v.Customers(ids)
}

type Tag struct {
	CustomerID string `gorm:"primaryKey"`
	Tag        string `gorm:"primaryKey"`
}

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
	return deleteWhere(tx.db.Where("tag IN ?", tags), &Tag{}, "customer_id", customerIDs)
}

type TagCount struct {
	Tag           string
	CustomerCount int
}

// TagCounts lists the tags in use, the most used first.
func (v View) TagCounts(limit int) (counts []TagCount, err error) {
	err = v.db.Model(&Tag{}).Select("tag, COUNT(*) AS customer_count").Group("tag").
		Order("customer_count DESC, tag").Limit(limit).Scan(&counts).Error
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
