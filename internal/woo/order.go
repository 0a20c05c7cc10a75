package woo

import (
	"cmp"
	"fmt"
	"html"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

const mostAttributes = 10

// builder makes orders of records. It never fails: what it cannot read goes into the order's Problems.
type builder struct {
	*batch
	hasher    *identity.Hasher
	tokens    savedTokens
	byProduct map[int64][]int64 // categories
}

func (b builder) order(r *record) *models.Order {
	text := func(f field) string { return plain(r.fields[f]) }
	order := &models.Order{
		ID:              r.id,
		Status:          strings.TrimPrefix(text(fStatus), "wc-"),
		Currency:        cmp.Or(strings.ToUpper(text(fCurrency)), b.info.Currency),
		Gateway:         text(fGateway),
		BillingCountry:  strings.ToUpper(text(fBillingCountry)),
		ShippingCountry: strings.ToUpper(text(fShippingCountry)),
		Anonymized:      text(fAnonymized) == "yes" || strings.EqualFold(text(fEmail), identity.AnonymizedEmail),
	}
	if order.Status == "" {
		order.Status = models.StatusPending
		noteProblem(order, "has no status, so it is taken as pending")
	}
	order.OwnNumber = ownNumber(r)
	order.Key = b.hasher.OrderKey(text(fOrderKey))
	order.Traces.CreatedVia = text(fCreatedVia)
	order.Traces.Origin = b.origin(r)
	setPayment(order, r)
	dated := b.setDates(order, r)
	b.setMoney(order, r)
	b.setLines(order, r)
	b.setRefunds(order, r)
	order.Disputes = findDisputes(order, r)
	if order.Anonymized {
		return order
	}
	order.TransactionID = text(fTransaction)
	if email := identity.Email(text(fEmail)); email != "" && dated {
		order.CustomerID, order.Email = b.hasher.CustomerID(email), email
		order.Name = strings.TrimSpace(text(fFirstName) + " " + text(fLastName))
		order.Fingerprints = b.fingerprints(order, r)
	}
	return order
}

func noteProblem(order *models.Order, format string, args ...any) {
	order.Problems = append(order.Problems, fmt.Sprintf(format, args...))
}

func (b builder) setDates(order *models.Order, r *record) (dated bool) {
	order.CreatedAt = parseTime(r.fields[fCreated], time.UTC)
	order.ModifiedAt = parseTime(r.fields[fModified], time.UTC)
	order.PaidAt = parseTime(r.fields[fPaid], time.UTC)
	if order.CompletedAt = parseTime(r.fields[fCompleted], time.UTC); order.CompletedAt.IsZero() {
		order.CompletedAt = parseTime(r.fields[fCompletedLocal], b.location)
	}
	if !order.CreatedAt.IsZero() {
		return true
	}
	order.CreatedAt = firstTime(parseTime(r.fields[fCreatedLocal], b.location), order.PaidAt, order.CompletedAt, order.ModifiedAt)
	if order.CreatedAt.IsZero() {
		order.CreatedAt = time.Unix(0, 0).UTC()
		noteProblem(order, "has no usable date at all, so it counts for no customer")
		return false
	}
	noteProblem(order, "has a zero or unreadable creation date, so another of its dates is used")
	return true
}

func (b builder) setMoney(order *models.Order, r *record) {
	if total, readable := parseMoney(r.fields[fTotal]); readable && !total.IsNegative() {
		order.Total = total
	} else {
		order.TotalUnknown = true
		noteProblem(order, "has the total %.20q, which is no amount, so it is left out of sums of money", plain(r.fields[fTotal]))
	}
	if rate, readable := parseMoney(r.fields[fExchangeRate]); readable && rate.IsPositive() {
		order.ExchangeRate = rate
		order.RateCurrency = cmp.Or(strings.ToUpper(plain(r.fields[fRateCurrency])), b.info.Currency)
	}
}

func (b builder) setLines(order *models.Order, r *record) {
	for _, item := range r.items {
		name := html.UnescapeString(plain(item.name))
		if item.isCoupon {
			order.Coupons = append(order.Coupons, strings.ToLower(name))
			continue
		}
		line := models.Line{
			ID: item.id, Name: name, ProductID: parseID(item.fields[iProduct]), VariationID: parseID(item.fields[iVariation]),
			Quantity: parseUnits(item.fields[iQuantity]), Total: item.total(),
		}
		line.Categories = b.byProduct[line.ProductID]
		// On a simple product, visible meta is an add-on such as an engraving, which we have no use for.
		if line.VariationID != 0 {
			slices.SortFunc(item.visible, func(a, b visibleMeta) int { return cmp.Compare(a.id, b.id) })
			for _, meta := range item.visible[:min(len(item.visible), mostAttributes)] {
				line.Attributes = append(line.Attributes, meta.Attribute)
			}
		}
		order.Lines = append(order.Lines, line)
	}
}

func (i *item) total() decimal.Decimal {
	total, _ := parseMoney(i.fields[iTotal])
	if text := i.fields[iTax]; text != "0" {
		tax, _ := parseMoney(text)
		total = total.Add(tax)
	}
	return total.Abs()
}
