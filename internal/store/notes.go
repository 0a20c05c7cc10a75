package store

import "github.com/goodfaith-dev/goodfaith/models"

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
