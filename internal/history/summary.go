package history

import (
	"fmt"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Summary puts an event into one line of English.
func Summary(e models.Event) string {
	var text string
	detail := e.Detail
	switch e.Kind {
	case models.EventOrderPlaced:
		text = fmt.Sprintf("Placed order %d", e.OrderID)
	case models.EventOrderStatusChanged:
		text = fmt.Sprintf("Order %d went from %s to %s", e.OrderID, e.PreviousStatus, e.Status)
	case models.EventOrderRefunded:
		text = fmt.Sprintf("Refund on order %d", e.OrderID)
	case models.EventDisputeOpened:
		text = fmt.Sprintf("Disputed order %d", e.OrderID)
	case models.EventDisputeClosed:
		text, detail = fmt.Sprintf("The shop %s the dispute on order %d", strings.ToLower(e.Detail), e.OrderID), ""
	case models.EventScoreChanged:
		from, to := e.Score.From, e.Score.To
		if text = fmt.Sprintf("Score went from %d to %d", from.Score, to.Score); from.Score == to.Score {
			text = fmt.Sprintf("Score stayed at %d", to.Score)
		}
		if from.Segment != to.Segment {
			text += fmt.Sprintf(" (%s to %s)", from.Segment, to.Segment)
		}
	case models.EventLinkFound:
		text, detail = "Linked to another account", KindsInWords(e.Via)
	default:
		text = strings.ReplaceAll(string(e.Kind[:1])+strings.ToLower(string(e.Kind[1:])), "_", " ")
	}
	if e.Actor != "" {
		text += " by " + e.Actor
	}
	if detail != "" {
		text += ": " + detail
	}
	return text
}

// KindsInWords lists kinds of fingerprint for a reader: "shipping address, phone".
func KindsInWords(kinds models.Kinds) string {
	var words []string
	for _, name := range kinds.Names() {
		if name == "IP" {
			words = append(words, "IP address")
		} else {
			words = append(words, strings.ReplaceAll(strings.ToLower(string(name)), "_", " "))
		}
	}
	return strings.Join(words, ", ")
}
