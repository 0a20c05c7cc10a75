package woo

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

const mostAttributes = 10

// builder makes orders of records. It never fails: what it cannot read goes into the order's Problems.
type builder struct {
	*batch
	hasher     *identity.Hasher
	products   map[int64]Product
	parcels    map[int64][]*fulfilment
	shopPrints []models.Fingerprint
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
	order.Traces.FulfilledAt = b.trackedAt(order, r)
	setFulfilments(order, b.parcels[r.id])
	order.Traces.WithdrawalAt = withdrawalAt(order, r)
	order.Disputes = findDisputes(order, r)
	if order.Anonymized {
		return order
	}
	order.TransactionID = text(fTransaction)
	if email := identity.Email(prose(r.fields[fEmail])); email != "" && dated {
		order.CustomerID, order.Email = b.hasher.CustomerID(email), email
		order.Name = strings.TrimSpace(prose(r.fields[fFirstName]) + " " + prose(r.fields[fLastName]))
		b.setFingerprints(order, r)
		setDetails(order, r)
	}
	return order
}

func noteProblem(order *models.Order, format string, args ...any) {
	order.Problems = append(order.Problems, fmt.Sprintf(format, args...))
}

func (b builder) setMoney(order *models.Order, r *record) {
	if total, readable := parseMoney(r.fields[fTotal]); readable && !total.IsNegative() {
		order.Total = total
	} else {
		order.TotalUnknown = true
		noteProblem(order, "has the total %.20q, which is no amount, so it is left out of sums of money", plain(r.fields[fTotal]))
	}
	b.setRate(order, r)
}

func (b builder) setLines(order *models.Order, r *record) {
	for _, item := range r.items {
		name := fromHTML(item.name)
		if item.isCoupon {
			order.Coupons = append(order.Coupons, strings.ToLower(name))
			continue
		}
		line := models.Line{
			ID: item.id, Name: name, ProductID: parseID(item.fields[iProduct]), VariationID: parseID(item.fields[iVariation]),
			Quantity: parseUnits(item.fields[iQuantity]), Total: item.total(),
		}
		line.Categories = b.products[line.ProductID].Categories
		line.SKU = cmp.Or(b.products[line.VariationID].SKU, b.products[line.ProductID].SKU)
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
