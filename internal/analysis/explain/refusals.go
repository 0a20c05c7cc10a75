package explain

import (
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The timelines of one request show at most this many refusals, the newest.
const mostRefusals = 1000

// refusalEntries reads refusals off their own log, so that they leave a timeline when they leave that.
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
