// Package explain describes a customer: their timeline, their past scores, and their concerns in words. Events since
// the first import are stored, and earlier ones are reconstructed from the orders. Concerns name other customers, so
// they are never stored: an erased customer's email must not remain in someone else's record.
package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/domain/ruletext"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Entry is an event on a timeline.
type Entry struct {
	models.Event
	Reconstructed bool
	// Sequence tells apart the entries of one second, in the order in which they happened.
	Sequence int64
}

// Timelines gives all that has happened to some customers, oldest first, in a fixed number of queries.
func Timelines(view store.View, customers []*models.Customer) (map[string][]Entry, error) {
	ids := make([]string, len(customers))
	for i, customer := range customers {
		ids[i] = customer.ID
	}
	past, err := loadPastOfImport(view, ids)
	if err != nil {
		return nil, err
	}
	recorded, err := view.EventsOf(ids)
	if err != nil {
		return nil, err
	}
	refusals, err := refusalEntries(view, ids)
	if err != nil {
		return nil, err
	}
	timelines := make(map[string][]Entry, len(ids))
	for _, customer := range customers {
		entries := orderEntries(past.Orders[customer.ID])
		if !past.until.IsZero() {
			entries = append(entries, past.reconstruct(customer, recorded[customer.ID])...)
		}
		for _, event := range recorded[customer.ID] {
			entries = append(entries, Entry{Event: event})
		}
		entries = append(entries, refusals[customer.ID]...)
		slices.SortStableFunc(entries, func(a, b Entry) int { return a.At.Compare(b.At) })
		for i := 1; i < len(entries); i++ {
			if entries[i].At.Equal(entries[i-1].At) {
				entries[i].Sequence = entries[i-1].Sequence + 1
			}
		}
		timelines[customer.ID] = entries
	}
	return timelines, nil
}

func orderEntries(orders []*models.Order) (entries []Entry) {
	for _, order := range slices.SortedFunc(slices.Values(orders), models.CompareOrders) {
		for _, event := range (engine.OrderChange{After: order}).Events(time.Time{}) {
			if event.Kind == models.EventOrderAccepted {
				continue
			}
			event.Status = "" // this is today's status, not the one at the time
			entries = append(entries, Entry{Event: event})
		}
	}
	return entries
}

// The timelines of one request show at most this many refusals, the newest.
const mostRefusals = 1000

// refusalEntries reads the log of refusals, so that a refusal leaves the timeline when it expires from that log.
func refusalEntries(view store.View, ids []string) (map[string][]Entry, error) {
	refusals, err := view.RefusalsOf(ids, mostRefusals)
	entries := map[string][]Entry{}
	for _, refusal := range refusals {
		for _, id := range []string{refusal.CustomerID, refusal.RelatedID} {
			event := models.Event{
				Kind: models.EventCheckoutRefused, CustomerID: id, At: refusal.At,
				Code: refusal.Reference, Status: outcomeOf(refusal), Detail: refusal.Detail, RuleID: refusal.RuleID,
			}
			if id != refusal.CustomerID {
				event.Status += " under another email"
			}
			entries[id] = append(entries[id], Entry{Event: event})
			if decision := refusal.LetThrough; decision != nil {
				entries[id] = append(entries[id], Entry{Event: models.Event{
					Kind: models.EventLetThrough, CustomerID: id, At: decision.At,
					Code: refusal.Reference, Actor: decision.By, Detail: decision.Reason,
				}})
			}
		}
	}
	return entries, err
}

func outcomeOf(refusal *models.RefusedCheckout) string {
	what := "refused"
	if refusal.Reason == "" {
		what = "refused a coupon"
	}
	if !refusal.Enforced {
		return "would have been " + what
	}
	return "was " + what
}

var holdPhrases = map[models.HoldStatus]string{
	models.HoldWaiting: "to be held once it is paid", models.HoldHolding: "hold asked for", models.HoldHeld: "held",
	models.HoldReviewOnly: "queued for review, with the shop unchanged", models.HoldReleasing: "release asked for",
	models.HoldCancelling: "cancellation asked for", models.HoldReleased: "released", models.HoldCancelled: "cancelled",
	models.HoldOvertaken: "hold ended in the shop", models.HoldWithdrawn: "hold withdrawn",
}

var kindWords = map[models.FingerprintKind]string{
	"IP": "IP address", "PAYMENT": "payment method", "EMAIL_ALIAS": "mailbox", "ACCOUNT": "WordPress account",
}

var scopeKinds = map[models.LockoutScope]models.Kinds{
	models.ScopeDevice: models.KindUserAgent, models.ScopeIP: models.KindIP,
}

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
		text = fmt.Sprintf("Score went from %d to %d", from.Score, to.Score)
		if from.Score == to.Score {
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
		text = ruletext.Name(e.Kind)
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
