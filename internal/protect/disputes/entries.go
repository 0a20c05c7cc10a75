// Package disputes records the disputes that the shop's tables do not show, from the merchant's entries and from
// Stripe's webhooks. It also gathers the evidence on a dispute.
package disputes

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostPerOrder     = 10
	longestReason    = 500
	longestReference = 100
)

// Entry is a dispute as the merchant enters it. A nil field keeps its current value.
type Entry struct {
	OrderID            int64
	Number             int
	Status             models.DisputeStatus
	OpenedAt, ClosedAt *time.Time
	Reason, Reference  *string
	Amount             *decimal.Decimal
	ClearAmount        bool
}

// Enter adds a dispute, or corrects what is known under its number. The status VOID says that there is none.
func Enter(c *ledger.Change, entry Entry, by models.Actor) error {
	order, err := c.Order(entry.OrderID)
	if err != nil {
		return err
	}
	if entry.Number < 1 || entry.Number > mostPerOrder {
		return models.Invalid("number", "must be from 1 to %d", mostPerOrder)
	}
	dispute, before := models.Dispute{Number: entry.Number, OpenedAt: c.Now}, "null"
	if i := slices.IndexFunc(order.Disputes, func(d models.Dispute) bool { return d.Number == entry.Number }); i >= 0 {
		dispute, before = order.Disputes[i], strconv.Quote(string(order.Disputes[i].Status))
	} else if entry.ClosedAt != nil {
		dispute.OpenedAt = *entry.ClosedAt
	}
	if err := entry.applyTo(&dispute, order, c.Now); err != nil {
		return err
	}
	dispute.Source, dispute.Details.EnteredBy = models.SourceMerchant, by.Name
	err = c.UpdateFacts(order, func(facts *models.OrderFacts) error {
		facts.Entered = append(without(facts.Entered, entry.Number), dispute)
		return nil
	})
	if err != nil {
		return err
	}
	change := models.FieldChange{Field: "status", Before: before, After: strconv.Quote(string(entry.Status))}
	return c.Tx.Audit(c.Now, by, "DISPUTE_ENTERED", fmt.Sprintf("%d-%d", order.ID, entry.Number), change)
}

func (e Entry) applyTo(dispute *models.Dispute, order *models.Order, now time.Time) error {
	if dispute.Status != e.Status {
		dispute.Status, dispute.ClosedAt = e.Status, now
	}
	assign(&dispute.OpenedAt, e.OpenedAt)
	assign(&dispute.ClosedAt, e.ClosedAt)
	assign(&dispute.Reason, e.Reason)
	assign(&dispute.Details.Reference, e.Reference)
	dispute.Details.Amount = cmp.Or(e.Amount, dispute.Details.Amount)
	if e.ClearAmount {
		dispute.Details.Amount = nil
	}
	if e.Status == models.DisputeOpen {
		dispute.ClosedAt = time.Time{}
	}
	switch {
	case e.Status == models.DisputeOpen && e.ClosedAt != nil:
		return models.Invalid("closedAt", "is given, but the dispute is OPEN")
	case e.OpenedAt != nil && (e.OpenedAt.Before(order.CreatedAt) || e.OpenedAt.After(now)):
		return models.Invalid("openedAt",
			"must be between the order's creation, %s, and now", order.CreatedAt.UTC().Format(time.RFC3339))
	case e.ClosedAt != nil &&
		(e.ClosedAt.Before(dispute.OpenedAt) || e.ClosedAt.Before(order.CreatedAt) || e.ClosedAt.After(now)):
		return models.Invalid("closedAt", "must be between the dispute's opening and now")
	case e.OpenedAt != nil && !dispute.ClosedAt.IsZero() && e.OpenedAt.After(dispute.ClosedAt):
		return models.Invalid("openedAt", "must not be after the dispute was decided")
	case e.Amount != nil && e.ClearAmount:
		return models.Invalid("amount", "is given together with clearAmount")
	case e.Amount != nil && e.Amount.IsNegative():
		return models.Invalid("amount", "must not be negative")
	}
	if err := checkLength("reason", e.Reason, longestReason); err != nil {
		return err
	}
	return checkLength("reference", e.Reference, longestReference)
}

func checkLength(field string, text *string, limit int) error {
	if text == nil {
		return nil
	}
	if length := utf8.RuneCountInString(*text); length > limit {
		return models.Errorf(models.CodeLimitExceeded, field,
			"%s has %d characters, and the limit is %d", field, length, limit)
	}
	return nil
}

func assign[T any](to, from *T) {
	if from != nil {
		*to = *from
	}
}

// Revert removes the merchant's entry, which leaves what the shop and Stripe say.
func Revert(c *ledger.Change, orderID int64, number int, by models.Actor) error {
	order, err := c.Order(orderID)
	if err != nil {
		return err
	}
	err = c.UpdateFacts(order, func(facts *models.OrderFacts) error {
		before := len(facts.Entered)
		facts.Entered = without(facts.Entered, number)
		if len(facts.Entered) == before {
			return models.Errorf(models.CodeNotFound, "number",
				"nobody has entered a dispute %d on order %d", number, orderID)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return c.Tx.Audit(c.Now, by, "DISPUTE_ENTRY_REMOVED", fmt.Sprintf("%d-%d", orderID, number))
}

func without(disputes []models.Dispute, number int) []models.Dispute {
	return slices.DeleteFunc(disputes, func(d models.Dispute) bool { return d.Number == number })
}
