package plugins

import (
	"cmp"
	"html"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/models"
)

// DisputeNote is an order note in which a gateway reports on a dispute.
type DisputeNote struct {
	ID int64
	At time.Time

	source models.DisputeSource
	status models.DisputeStatus // DisputeVoid stands for an inquiry that ended without a chargeback
	reason string
}

// DisputeNoteStems are fragments of which every dispute note contains at least one.
var DisputeNoteStems = []string{"ispute", "inquiry"}

// disputePhrases are the gateways' English sentences. WooCommerce may add a sentence of its own to the same note. The
// first match applies.
var disputePhrases = []struct {
	text   string
	source models.DisputeSource
	status models.DisputeStatus
}{
	{"A dispute was created for this order", models.SourceStripe, models.DisputeOpen},
	{"The dispute was resolved in your favor", models.SourceStripe, models.DisputeWon},
	{"The dispute was lost or accepted", models.SourceStripe, models.DisputeLost},
	{"The inquiry or retrieval was closed", models.SourceStripe, models.DisputeVoid},
	{"Payment has been disputed for", models.SourceWooPayments, models.DisputeOpen},
	{"Payment has been disputed as", models.SourceWooPayments, models.DisputeOpen}, // before 6.1
	{"A payment inquiry has been raised for", models.SourceWooPayments, models.DisputeOpen},
	{"Dispute has been closed with status won", models.SourceWooPayments, models.DisputeWon},
	{"Dispute has been closed with status lost", models.SourceWooPayments, models.DisputeLost},
	{"Dispute has been closed with status", models.SourceWooPayments, models.DisputeVoid},
	{"Payment dispute has been closed with status won", models.SourceWooPayments, models.DisputeWon}, // before 8.7
	{"Payment dispute has been closed with status lost", models.SourceWooPayments, models.DisputeLost},
	{"Payment dispute has been closed with status", models.SourceWooPayments, models.DisputeVoid},
	{"Payment inquiry has been closed with status", models.SourceWooPayments, models.DisputeVoid},
}

var disputeReason = regexp.MustCompile(`with reason "([^"]*)"|disputed as ([^.<]*)`)

// ParseDisputeNote reads an order note, and reports whether it is about a dispute. The caller sets the ID and the time.
func ParseDisputeNote(content string) (DisputeNote, bool) {
	for _, phrase := range disputePhrases {
		if strings.Contains(content, phrase.text) {
			parsed := DisputeNote{source: phrase.source, status: phrase.status}
			if match := disputeReason.FindStringSubmatch(html.UnescapeString(content)); match != nil {
				parsed.reason = parse.Text(match[1] + match[2])
			}
			return parsed, true
		}
	}
	return DisputeNote{}, false
}

// IsChargebackReason reports whether a refund's reason is the one that WooPayments records for a lost dispute.
func IsChargebackReason(reason string) bool { return strings.EqualFold(reason, "Dispute lost.") }

// Disputes works out an order's disputes from its notes, oldest first, and then from the traces that exist even when
// no note was written: the order's chargeback refunds, and the value of Stripe's meta _stripe_status_final.
func Disputes(order *models.Order, notes []DisputeNote, stripeFinal string) []models.Dispute {
	var history disputeHistory
	lastChange := cmp.Or(order.ModifiedAt, order.CreatedAt)
	for _, note := range notes {
		note.At = cmp.Or(note.At, lastChange)
		history.apply(note)
	}
	// Stripe sets this meta whenever a dispute closes, but writes a note only if the order's status changes too.
	if (stripeFinal == "yes" || stripeFinal == "1") && !history.sawClose {
		closing := DisputeNote{At: lastChange, source: models.SourceStripe, status: models.DisputeWon}
		if order.Status == models.StatusFailed {
			closing.status = models.DisputeLost
		}
		history.apply(closing)
	}
	isLost := func(d models.Dispute) bool { return d.Status == models.DisputeLost }
	for _, refund := range order.Refunds {
		if refund.Chargeback && !slices.ContainsFunc(history.disputes, isLost) {
			lost := DisputeNote{At: refund.CreatedAt, source: models.SourceWooPayments, status: models.DisputeLost}
			history.apply(lost)
		}
	}
	isVoid := func(d models.Dispute) bool { return d.Status == models.DisputeVoid }
	disputes := slices.DeleteFunc(history.disputes, isVoid)
	if len(disputes) == 0 {
		return nil
	}
	return disputes
}

// disputeHistory builds disputes from notes, which webhooks may have repeated or delivered in the wrong order.
type disputeHistory struct {
	disputes     []models.Dispute
	sawClose     bool
	awaitingOpen bool // the last dispute's closing note came before its opening note
}

func (h *disputeHistory) apply(note DisputeNote) {
	if note.status == models.DisputeOpen {
		h.open(note)
		return
	}
	if len(h.disputes) == 0 {
		h.open(note)
		h.awaitingOpen = true
	}
	h.sawClose = true
	last := &h.disputes[len(h.disputes)-1]
	inquiryEndedLate := note.status == models.DisputeVoid && last.Status != models.DisputeOpen
	if last.Status != note.status && !inquiryEndedLate {
		last.Status, last.ClosedAt = note.status, note.At
		if last.ClosedAt.Before(last.OpenedAt) {
			last.ClosedAt = last.OpenedAt
		}
	}
}

func (h *disputeHistory) open(note DisputeNote) {
	if len(h.disputes) > 0 {
		last := &h.disputes[len(h.disputes)-1]
		// Once a dispute is lost the money is gone, so another opening note is a repeat.
		if h.awaitingOpen || last.Status == models.DisputeOpen || last.Status == models.DisputeLost {
			last.Reason, h.awaitingOpen = cmp.Or(note.reason, last.Reason), false
			return
		}
	}
	h.disputes = append(h.disputes, models.Dispute{
		Number: len(h.disputes) + 1, Status: models.DisputeOpen,
		Source: note.source, OpenedAt: note.At, Reason: note.reason,
	})
}
