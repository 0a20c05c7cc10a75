package explain

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/domain/ruletext"
	"github.com/goodfaith-dev/goodfaith/models"
)

var holdPhrases = map[models.HoldStatus]string{
	models.HoldWaiting: "to be held once it is paid", models.HoldHolding: "hold asked for", models.HoldHeld: "held",
	models.HoldReviewOnly: "queued for review, with the shop unchanged", models.HoldReleasing: "release asked for",
	models.HoldCancelling: "cancellation asked for", models.HoldReleased: "released", models.HoldCancelled: "cancelled",
	models.HoldOvertaken: "hold ended in the shop", models.HoldWithdrawn: "hold withdrawn",
}

var kindWords = map[models.FingerprintKind]string{
	"IP": "IP address", "PAYMENT": "payment method", "EMAIL_ALIAS": "mailbox", "ACCOUNT": "WordPress account",
}

var scopeKinds = map[models.LockoutScope]models.Kinds{models.ScopeDevice: models.KindUserAgent, models.ScopeIP: models.KindIP}

// Summary puts an event into one line of English.
func Summary(e models.Event) string {
	var text string
	detail, order := e.Detail, cmp.Or(e.OrderNumber, strconv.FormatInt(e.OrderID, 10))
	switch e.Kind {
	case models.EventOrderPlaced:
		text = fmt.Sprintf("Placed order %s", order)
	case models.EventOrderStatusChanged:
		text = fmt.Sprintf("Order %s went from %s to %s", order, e.PreviousStatus, e.Status)
	case models.EventOrderRefunded:
		text = fmt.Sprintf("Refund on order %s", order)
	case models.EventWithdrawalRequested:
		text = fmt.Sprintf("Asked to withdraw from order %s", order)
	case models.EventDisputeOpened:
		text = fmt.Sprintf("Disputed order %s", order)
	case models.EventDisputeClosed:
		text, detail = fmt.Sprintf("The shop %s the dispute on order %s", strings.ToLower(e.Detail), order), ""
	case models.EventScoreChanged:
		from, to := e.Score.From, e.Score.To
		if text = fmt.Sprintf("Score went from %d to %d", from.Score, to.Score); from.Score == to.Score {
			text = fmt.Sprintf("Score stayed at %d", to.Score)
		}
		if from.Segment != to.Segment {
			text += fmt.Sprintf(" (%s to %s)", ruletext.Name(from.Segment), ruletext.Name(to.Segment))
		}
	case models.EventLinkFound:
		text, detail = "Linked to another account", KindsInWords(e.Via)
	case models.EventReturnRiskChanged:
		text = fmt.Sprintf("Return risk went from %s to %s", ruletext.Name(e.PreviousStatus), ruletext.Name(e.Status))
	case models.EventOrderAlert:
		text = fmt.Sprintf("Alert on order %s", order)
	case models.EventCheckoutRefused:
		text = fmt.Sprintf("Checkout %s %s", e.Code, e.Status)
	case models.EventLetThrough:
		text = fmt.Sprintf("Let through after checkout %s", e.Code)
	case models.EventHoldChanged:
		text = fmt.Sprintf("Order %s: %s", order, holdPhrases[models.HoldStatus(e.Status)])
	case models.EventHoldOverdue:
		text = fmt.Sprintf("Reminder about order %s", order)
	case models.EventShippingAnomaly:
		text = "Unusual shipping"
	case models.EventCardTestingAttack:
		text = attackInWords(e.Attack)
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
		words = append(words, cmp.Or(kindWords[name], strings.ToLower(ruletext.Name(name))))
	}
	return strings.Join(words, ", ")
}

func attackInWords(a *models.Attack) string {
	if a.Scope == models.ScopeShop {
		return fmt.Sprintf("Card testing across the shop: %d of %d attempts by new shoppers were declined",
			a.Declines, a.Attempts)
	}
	return fmt.Sprintf("Card testing from %s: %s locked out after %d declines and %d attempts",
		a.Network, KindsInWords(scopeKinds[a.Scope]), a.Declines, a.Attempts)
}
