package rest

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

// HoldNote begins the note that Goodfaith adds to an order that it holds.
const HoldNote = "Held by Goodfaith: "

// webhookDuration is the longest time between a webhook's note and its change to the order. WooCommerce sends email
// between the two.
const webhookDuration = time.Minute

// Note is a note on an order.
type Note struct {
	ID     int64
	Author string
	Text   string `json:"note"`
	Date   string `json:"date_created_gmt"`
}

// Notes are an order's notes, newest first.
type Notes []Note

func notesPath(id int64) string { return fmt.Sprintf("wc/v3/orders/%d/notes", id) }

// AddNote adds a private note to an order. The text is escaped, because the shop treats it as HTML.
func (c *Client) AddNote(ctx context.Context, id int64, text string) error {
	body := map[string]string{"note": html.EscapeString(text)}
	return c.call(ctx, request{path: notesPath(id), fields: "id", body: body}, new(struct{}))
}

// Notes reads an order's notes.
func (c *Client) Notes(ctx context.Context, id int64) (notes Notes, err error) {
	err = c.call(ctx, request{path: notesPath(id), fields: "id,author,note,date_created_gmt"}, &notes)
	slices.SortStableFunc(notes, func(a, b Note) int { return cmp.Compare(b.ID, a.ID) })
	return notes, err
}

// Contain reports whether any of the notes contains a text.
func (notes Notes) Contain(text string) bool {
	return slices.ContainsFunc(notes, func(note Note) bool { return strings.Contains(note.Text, text) })
}

// LastID returns the id of the newest note, or 0.
func (notes Notes) LastID() int64 {
	if len(notes) == 0 {
		return 0
	}
	return notes[0].ID
}

// ShowGatewayMoved reports whether a gateway took an order off Goodfaith's hold. That requires a payment note from the
// time of the order's last change, with no note by a person after it. A missing author alone proves nothing, because
// apps and ERP systems act for people and do not sign their notes.
func (notes Notes) ShowGatewayMoved(order Order) bool {
	for _, note := range notes {
		if note.ID <= order.HoldMeta.LastNote || notes.byPerson(note) {
			return false
		}
		if plugins.IsPaymentNote(note.Text, order.TransactionID) {
			return order.ModifiedAt.Sub(parseTime(note.Date)) <= webhookDuration
		}
	}
	return false
}

// ShowPerson reports whether a person has signed a note on an order since Goodfaith's hold.
func (notes Notes) ShowPerson(order Order) bool {
	return slices.ContainsFunc(notes, func(note Note) bool {
		return note.ID > order.HoldMeta.LastNote && notes.byPerson(note)
	})
}

// byPerson reports whether a note's author is a person. Some shops translate the author name "WooCommerce", so the
// author under which Goodfaith's own note was filed does not count as a person either.
func (notes Notes) byPerson(note Note) bool {
	if slices.Contains([]string{"", "system", "woocommerce"}, strings.ToLower(note.Author)) {
		return false
	}
	return !slices.ContainsFunc(notes, func(ours Note) bool {
		return ours.Author == note.Author && strings.HasPrefix(ours.Text, HoldNote)
	})
}
