package disputes

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/models"
)

const earlierOrdersShown = 20

// Evidence is what we know that bears on a dispute.
type Evidence struct {
	Earlier  []Earlier
	Findings []string
}

// Earlier is an undisputed order from before the disputed one.
type Earlier struct {
	Order      *models.Order
	DaysBefore int
	Shared     models.Kinds
}

// Gather collects the evidence on a dispute, given all orders of its customer. It leaves out what is not known.
func Gather(scorer *engine.Scorer, order *models.Order, dispute models.Dispute, orders []*models.Order) (e Evidence) {
	date := func(at time.Time) string { return at.In(scorer.Shop().Location()).Format("2 January 2006") }
	find := func(known bool, format string, args ...any) {
		if known {
			e.Findings = append(e.Findings, fmt.Sprintf(format, args...))
		}
	}
	prints := order.Fingerprints
	find(true, "Order %s, of %s %s, was placed on %s and disputed on %s.",
		order.Number(), order.Total.StringFixed(2), order.Currency, date(order.CreatedAt), date(dispute.OpenedAt))
	find(!order.CompletedAt.IsZero() && order.CompletedAt.Before(dispute.OpenedAt),
		"It was completed on %s.", date(order.CompletedAt))
	shipped, toBilling := prints.ShippingAddress != 0, prints.ShippingAddress == prints.BillingAddress
	find(shipped && toBilling, "It was shipped to the billing address.")
	find(shipped && !toBilling, "It was shipped to another address than the billing address.")
	for _, refund := range order.Refunds {
		find(!refund.Chargeback, "%s %s was refunded on %s.", refund.Amount.StringFixed(2),
			order.Currency, date(refund.CreatedAt))
	}

	sharing, later, others := map[models.Kinds]int{}, 0, len(order.Disputes)-1
	newestFirst := func(a, b *models.Order) int { return models.CompareOrders(b, a) }
	for _, other := range slices.SortedFunc(slices.Values(orders), newestFirst) {
		switch position := models.CompareOrders(other, order); {
		case position == 0 || !scorer.Counts(other):
		case len(other.Disputes) > 0:
			others += len(other.Disputes)
		case position > 0:
			later++
		default:
			days := int(order.CreatedAt.Sub(other.CreatedAt).Hours() / 24)
			earlier := Earlier{other, days, shared(prints, other.Fingerprints)}
			for kind := models.KindShippingAddress; kind < models.KindDevice; kind <<= 1 {
				sharing[kind] += min(int(earlier.Shared&kind), 1)
			}
			e.Earlier = append(e.Earlier, earlier)
		}
	}
	if count := len(e.Earlier); count > 0 {
		find(true, "Earlier orders under the same email that were never disputed: %d, the first on %s.",
			count, date(e.Earlier[count-1].Order.CreatedAt))
	}
	for _, kind := range slices.Sorted(maps.Keys(sharing)) {
		find(sharing[kind] > 0, "Of those, %d had the same %s.", sharing[kind],
			strings.Replace(explain.KindsInWords(kind), "device", "browser", 1))
	}
	find(later > 0, "Later orders that were not disputed: %d.", later)
	find(others > 0, "Other disputes by this customer: %d.", others)
	e.Earlier = e.Earlier[:min(len(e.Earlier), earlierOrdersShown)]
	return e
}

func shared(a, b models.Fingerprints) (kinds models.Kinds) {
	for kind, pair := range map[models.Kinds][2]models.Fingerprint{
		models.KindShippingAddress: {a.ShippingAddress, b.ShippingAddress},
		models.KindBillingAddress:  {a.BillingAddress, b.BillingAddress},
		models.KindPhone:           {a.Phone, b.Phone}, models.KindIP: {a.IP, b.IP},
		models.KindUserAgent: {a.UserAgent, b.UserAgent},
	} {
		if pair[0] != 0 && pair[0] == pair[1] {
			kinds |= kind
		}
	}
	inBoth := func(payment models.Fingerprint) bool { return slices.Contains(b.Payments, payment) }
	if slices.ContainsFunc(a.Payments, inBoth) {
		kinds |= models.KindPayment
	}
	return kinds
}
