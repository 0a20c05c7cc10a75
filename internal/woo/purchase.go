package woo

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

// copyTime is how soon a plugin has shared out among the parts a refund that was made on the parent.
const copyTime = time.Hour

// purchase is a parent order while it takes in its parts.
type purchase struct {
	*models.Order
	parts []part
	// unmatched is how much of each of the parent's own refunds no part's refund has turned out to be a copy of.
	unmatched []decimal.Decimal
	// stayed has the parent's lines that a part repeats: true where all such parts stayed behind.
	stayed map[int64]bool
	// leftItself is whether the parent had left, before its parts had a say.
	leftItself bool
}

func newPurchase(parent *models.Order, parts []part) *purchase {
	whole := &purchase{Order: parent, parts: parts, stayed: map[int64]bool{}, leftItself: hasLeft(parent)}
	for _, refund := range parent.Refunds {
		whole.unmatched = append(whole.unmatched, refund.Amount)
	}
	return whole
}

// stayedBehind is true of a part that never left while other goods did.
func (w *purchase) stayedBehind(p part) bool {
	if p.share == shareBalance || mayHaveLeft(p.Order) {
		return false
	}
	someLeft := slices.ContainsFunc(w.parts, func(other part) bool { return hasLeft(other.Order) })
	return someLeft || (p.share == shareAdded && w.leftItself)
}

// addRepeated takes from a part only what the parent has no copy of.
func (w *purchase) addRepeated(p part) {
	lineIDs, behind := w.takeLines(p), w.stayedBehind(p)
	for _, id := range lineIDs {
		soFar, seen := w.stayed[id]
		w.stayed[id] = behind && (soFar || !seen)
	}
	for _, refund := range p.Refunds {
		w.addUnlessCopied(movedRefund(refund, lineIDs, behind))
	}
	if len(w.Disputes) == 0 {
		w.Disputes = slices.Clone(p.Disputes)
	}
}

func (w *purchase) addFurther(p part) {
	w.Total = w.Total.Add(p.Total)
	if p.Details.Discount.IsPositive() {
		w.Details.Discount = w.Details.Discount.Add(p.Details.Discount)
	}
	lineIDs, behind := w.takeLines(p), w.stayedBehind(p)
	for _, refund := range p.Refunds {
		w.Refunds = append(w.Refunds, movedRefund(refund, lineIDs, behind))
	}
	w.Disputes = append(w.Disputes, p.Disputes...)
}

// takeLines gives, for each line of a part, the id that it has in the purchase.
func (w *purchase) takeLines(p part) map[int64]int64 {
	lineIDs := map[int64]int64{}
	for _, line := range p.Lines {
		at := slices.IndexFunc(w.Lines, func(own models.Line) bool { return goodsOf(own) == goodsOf(line) })
		if at < 0 || p.share == shareAdded {
			w.Lines = append(w.Lines, line)
			lineIDs[line.ID] = line.ID
			continue
		}
		lineIDs[line.ID] = w.Lines[at].ID
		if p.share == shareBalance {
			w.Lines[at].Total = w.Lines[at].Total.Add(line.Total)
		}
	}
	return lineIDs
}

func movedRefund(refund models.Refund, lineIDs map[int64]int64, unsent bool) models.Refund {
	refund.Unsent = refund.Unsent || unsent
	refund.Lines = slices.Clone(refund.Lines)
	for i, line := range refund.Lines {
		refund.Lines[i].LineID = lineIDs[line.LineID]
	}
	return refund
}

func (w *purchase) addUnlessCopied(refund models.Refund) {
	at := w.findCopy(refund)
	if at < 0 {
		// A parent that is set to refunded gets a refund of all that its own refunds leave, which covers its parts'.
		if w.refunded().Add(refund.Amount).LessThanOrEqual(w.Total) {
			w.Refunds = append(w.Refunds, refund)
		}
		return
	}
	w.unmatched[at] = w.unmatched[at].Sub(refund.Amount)
	own := &w.Refunds[at]
	if !own.Amount.Equal(refund.Amount) {
		return
	}
	own.Unsent = own.Unsent || refund.Unsent
	own.Reason = cmp.Or(own.Reason, refund.Reason)
	if len(own.Lines) == 0 {
		own.Lines = refund.Lines
	}
}

// findCopy gives the place of the parent's nearest refund of the same amount, or else of a larger one made with it.
func (w *purchase) findCopy(refund models.Refund) int {
	gap := func(at int) time.Duration { return w.Refunds[at].CreatedAt.Sub(refund.CreatedAt).Abs() }
	equal, larger := -1, -1
	for at, amount := range w.unmatched {
		if amount.Equal(refund.Amount) && (equal < 0 || gap(at) < gap(equal)) {
			equal = at
		}
		if amount.GreaterThan(refund.Amount) && gap(at) <= copyTime {
			larger = at
		}
	}
	if equal >= 0 {
		return equal
	}
	return larger
}

func (w *purchase) refunded() (sum decimal.Decimal) {
	for _, refund := range w.Refunds {
		sum = sum.Add(refund.Amount)
	}
	return sum
}

func (w *purchase) finish() {
	for _, p := range w.parts {
		w.Traces.FulfilledAt = earliest(w.Traces.FulfilledAt, earliest(p.Traces.FulfilledAt, p.CompletedAt))
		w.Traces.WithdrawalAt = earliest(w.Traces.WithdrawalAt, p.Traces.WithdrawalAt)
		for _, coupon := range p.Coupons {
			if !slices.Contains(w.Coupons, coupon) {
				w.Coupons = append(w.Coupons, coupon)
			}
		}
	}
	left := func(line models.RefundLine) bool { return !w.stayed[line.LineID] }
	for i, refund := range w.Refunds {
		if len(refund.Lines) > 0 && !slices.ContainsFunc(refund.Lines, left) {
			w.Refunds[i].Unsent = true
		}
	}
	slices.SortFunc(w.Lines, func(a, b models.Line) int { return cmp.Compare(a.ID, b.ID) })
	slices.SortStableFunc(w.Refunds, func(a, b models.Refund) int { return a.CreatedAt.Compare(b.CreatedAt) })
	slices.SortStableFunc(w.Disputes, func(a, b models.Dispute) int { return a.OpenedAt.Compare(b.OpenedAt) })
	for i := range w.Disputes {
		w.Disputes[i].Number = i + 1
	}
}
