package woo

import (
	"cmp"
	"context"
	"fmt"
	"html"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
)

// RemoteNote is a note on an order.
type RemoteNote struct {
	ID     int64
	Author string
	Text   string `json:"note"`
	Date   string `json:"date_created_gmt"`
}

// RemoteNotes are an order's notes, newest first.
type RemoteNotes []RemoteNote

func notesPath(id int64) string { return fmt.Sprintf("wc/v3/orders/%d/notes", id) }

// AddNote adds a private note to an order. The shop takes HTML, so the text is escaped.
func (r *REST) AddNote(ctx context.Context, id int64, text string) error {
	body := map[string]string{"note": html.EscapeString(text)}
	return r.call(ctx, request{path: notesPath(id), fields: "id", body: body}, new(struct{}))
}

// Notes reads an order's notes.
func (r *REST) Notes(ctx context.Context, id int64) (notes RemoteNotes, err error) {
	err = r.call(ctx, request{path: notesPath(id), fields: "id,author,note,date_created_gmt"}, &notes)
	slices.SortStableFunc(notes, func(a, b RemoteNote) int { return cmp.Compare(b.ID, a.ID) })
	return notes, err
}

// Contain reports whether any of the notes has some text in it.
func (notes RemoteNotes) Contain(text string) bool {
	return slices.ContainsFunc(notes, func(note RemoteNote) bool { return strings.Contains(note.Text, text) })
}

// LastID is the id of the newest note, or 0.
func (notes RemoteNotes) LastID() int64 {
	if len(notes) == 0 {
		return 0
	}
	return notes[0].ID
}

// sameRequest is how far apart a webhook's note and its change to the order can be. Mail is sent between them.
const sameRequest = time.Minute

// ShowGatewayMoved reports whether a gateway is what took an order off our hold. That takes a note of payment from
// the time of the order's last change, with no note by a person after it. An app or an ERP acts for a person and
// signs nothing, so the lack of a name proves nothing.
func (notes RemoteNotes) ShowGatewayMoved(order RemoteOrder) bool {
	for _, note := range notes {
		if note.ID <= order.Mark.LastNote || notes.byPerson(note) {
			return false
		}
		if plugins.IsPaymentNote(note.Text, order.TransactionID) {
			return order.ModifiedAt.Sub(restTime(note.Date)) <= sameRequest
		}
	}
	return false
}

// ShowPerson reports whether a person has signed a note on an order since our hold.
func (notes RemoteNotes) ShowPerson(order RemoteOrder) bool {
	return slices.ContainsFunc(notes, func(note RemoteNote) bool {
		return note.ID > order.Mark.LastNote && notes.byPerson(note)
	})
}

// HoldNote begins the note that Goodfaith adds to an order that it holds.
const HoldNote = "Held by Goodfaith: "

// byPerson allows for a shop that translates WooCommerce's own name, under which our note is filed too.
func (notes RemoteNotes) byPerson(note RemoteNote) bool {
	if slices.Contains([]string{"", "system", "woocommerce"}, strings.ToLower(note.Author)) {
		return false
	}
	return !slices.ContainsFunc(notes, func(ours RemoteNote) bool {
		return ours.Author == note.Author && strings.HasPrefix(ours.Text, HoldNote)
	})
}
