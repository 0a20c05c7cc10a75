package woo

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

type step int

const (
	stepOpened step = iota
	stepWon
	stepLost
	stepWithdrawn // an inquiry that ended with no chargeback
)

// note is an order note in which a gateway reports on a dispute.
type note struct {
	id     int64
	at     time.Time
	source models.DisputeSource
	step   step
	reason string
}

// disputePhrases are the gateways' English sentences. Core may add its own to the same note. The first match applies.
var disputePhrases = []struct {
	text   string
	source models.DisputeSource
	step   step
}{
	{"A dispute was created for this order", models.SourceStripe, stepOpened},
	{"The dispute was resolved in your favor", models.SourceStripe, stepWon},
	{"The dispute was lost or accepted", models.SourceStripe, stepLost},
	{"The inquiry or retrieval was closed", models.SourceStripe, stepWithdrawn},
	{"Payment has been disputed for", models.SourceWooPayments, stepOpened},
	{"Payment has been disputed as", models.SourceWooPayments, stepOpened}, // before 6.1
	{"A payment inquiry has been raised for", models.SourceWooPayments, stepOpened},
	{"Dispute has been closed with status won", models.SourceWooPayments, stepWon},
	{"Dispute has been closed with status lost", models.SourceWooPayments, stepLost},
	{"Dispute has been closed with status", models.SourceWooPayments, stepWithdrawn},
	{"Payment dispute has been closed with status won", models.SourceWooPayments, stepWon}, // before 8.7
	{"Payment dispute has been closed with status lost", models.SourceWooPayments, stepLost},
	{"Payment dispute has been closed with status", models.SourceWooPayments, stepWithdrawn},
	{"Payment inquiry has been closed with status", models.SourceWooPayments, stepWithdrawn},
}

var disputeReason = regexp.MustCompile(`with reason "([^"]*)"|disputed as ([^.<]*)`)

func (r *Reader) notesTable() table {
	return table{
		name: "comments", key: "comment_ID", owner: "comment_post_ID", holds: rowsOfRecords, columns: "comment_date_gmt, comment_content",
		filter: fmt.Sprintf("%s AND (%s LIKE '%%ispute%%' OR %[2]s LIKE '%%inquiry%%' OR %[2]s LIKE '%[3]s%%')",
			r.isOrderNote(), r.exact("comment_content"), withdrawalNote),
		add: func(b *batch, id, owner int64, row row) {
			if strings.HasPrefix(row[1].text(), withdrawalNote) && b.records[owner] != nil {
				b.records[owner].noteWithdrawal(b.date(row[0].text(), time.UTC))
				return // the rest of it is the shopper's own text
			}
			if parsed, isDispute := parseNote(row[1].text()); isDispute && b.records[owner] != nil {
				parsed.id, parsed.at = id, b.date(row[0].text(), time.UTC)
				b.records[owner].notes = append(b.records[owner].notes, parsed)
			}
		},
	}
}

func (s source) isOrderNote() string {
	return s.exact("comment_type") + " = 'order_note' AND " + s.exact("comment_approved") + " <> 'trash'"
}

func parseNote(content string) (note, bool) {
	for _, phrase := range disputePhrases {
		if strings.Contains(content, phrase.text) {
			parsed := note{source: phrase.source, step: phrase.step}
			if match := disputeReason.FindStringSubmatch(html.UnescapeString(content)); match != nil {
				parsed.reason = plain(match[1] + match[2])
			}
			return parsed, true
		}
	}
	return note{}, false
}
