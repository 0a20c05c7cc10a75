package woo

import (
	"cmp"
	"context"
	"html"
	"regexp"
	"slices"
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
	{"A payment inquiry has been raised for", models.SourceWooPayments, stepOpened},
	{"Dispute has been closed with status won", models.SourceWooPayments, stepWon},
	{"Dispute has been closed with status lost", models.SourceWooPayments, stepLost},
	{"Dispute has been closed with status", models.SourceWooPayments, stepWithdrawn},
	{"Payment inquiry has been closed with status", models.SourceWooPayments, stepWithdrawn},
}

var disputeReason = regexp.MustCompile(`with reason "([^"]*)"`)

func (b *batch) readNotes(ctx context.Context, ids []int64) error {
	content := b.exact("comment_content")
	err := b.eachIn(ctx, `SELECT comment_post_ID, comment_ID, comment_date_gmt, comment_content FROM {}comments
		WHERE comment_post_ID IN ({ids}) AND `+b.exact("comment_type")+` = 'order_note' AND `+b.exact("comment_approved")+` <> 'trash'
		AND (`+content+` LIKE '%ispute%' OR `+content+` LIKE '%inquiry%')`, ids, func(row row) {
		if parsed, isDispute := parseNote(row[3].text()); isDispute {
			order := b.records[row[0].int()]
			parsed.id, parsed.at = row[1].int(), parseTime(row[2].text(), time.UTC)
			order.notes = append(order.notes, parsed)
		}
	})
	for _, order := range b.orders {
		slices.SortFunc(order.notes, func(a, b note) int { return cmp.Compare(a.id, b.id) })
	}
	return err
}

func parseNote(content string) (note, bool) {
	for _, phrase := range disputePhrases {
		if strings.Contains(content, phrase.text) {
			parsed := note{source: phrase.source, step: phrase.step}
			if match := disputeReason.FindStringSubmatch(html.UnescapeString(content)); match != nil {
				parsed.reason = plain(match[1])
			}
			return parsed, true
		}
	}
	return note{}, false
}
