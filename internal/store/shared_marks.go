package store

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// SharedMark tells what a value was when it was marked as shared. From then on no customer holds it.
type SharedMark struct {
	Kinds   models.Kinds
	OrderID int64 // of an order that shows the value
	At      time.Time
	By      string
}

// SharedMarks gives the marks by their fingerprints.
func (v View) SharedMarks() (map[string]SharedMark, error) {
	return Document[map[string]SharedMark](v, "shared_marks")
}

// PutSharedMarks replaces all marks.
func (tx Tx) PutSharedMarks(marks map[string]SharedMark) error {
	return tx.PutDocument("shared_marks", marks)
}
