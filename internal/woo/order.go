package woo

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	maxAttributes   = 10
	maxDetailLength = 100 // characters
	// farFuture is more than a wrong clock or time zone can explain. Calendar plugins write years such as 2647.
	farFuture = 31 * 24 * time.Hour
	// erased is what WooCommerce's personal data eraser leaves in a field. It may be set to erase only some fields.
	erased = "[deleted]"
)

// builder turns records into orders. It never fails: it lists what it cannot read in the order's Problems.
type builder struct {
	*batch
	hasher        *identity.Hasher
	products      map[int64]Product
	parcels       map[int64][]*fulfilment
	shopAddresses []models.Fingerprint
}

func (b builder) order(r *record) *models.Order {
	text := func(f field) string { return parse.Text(r.fields[f]) }
	order := &models.Order{
		ID:              r.id,
		Status:          strings.TrimPrefix(text(fStatus), "wc-"),
		Currency:        cmp.Or(strings.ToUpper(text(fCurrency)), b.info.Currency),
		Gateway:         text(fGateway),
		BillingCountry:  strings.ToUpper(text(fBillingCountry)),
		ShippingCountry: strings.ToUpper(text(fShippingCountry)),
		Anonymized:      r.isAnonymized(),
	}
	if order.Status == "" {
		order.Status = models.StatusPending
		addProblem(order, "has no status, so it is taken as pending")
	}
	order.OwnNumber = r.meta.OrderNumber(r.id)
	order.Key = b.hasher.OrderKey(text(fOrderKey))
	order.Traces.CreatedVia = text(fCreatedVia)
	order.Traces.Origin = r.meta.Origin(order.Traces.CreatedVia, r.fields[fEmail], b.isByStaff(r))
	order.Traces.Payment = plugins.PaymentKind(order.Gateway)
	order.Traces.TestPayment = r.meta.IsTestPayment(order.Gateway)
	order.Traces.Uncaptured = r.meta.IsUncaptured(order.Gateway)
	order.Traces.GatewayHeldFrom = r.meta.GatewayHeldFrom()
	order.Traces.HoldMeta, order.Traces.HeldFrom = r.meta.Hold()
	dated := b.setDates(order, r)
	b.setMoney(order, r)
	b.setLines(order, r)
	b.setRefunds(order, r)
	order.Traces.FulfilledAt = b.trackedAt(order, r)
	setFulfilments(order, b.parcels[r.id])
	order.Traces.WithdrawalAt = withdrawalAt(order, r)
	order.Disputes = plugins.Disputes(order, r.notes, r.fields[fStripeFinal])
	if order.Anonymized {
		return order
	}
	order.TransactionID = text(fTransaction)
	if email := identity.Email(parse.Prose(r.fields[fEmail])); email != "" && dated {
		order.CustomerID, order.Email = b.hasher.CustomerID(email), email
		order.Name = strings.TrimSpace(parse.Prose(r.fields[fFirstName]) + " " + parse.Prose(r.fields[fLastName]))
		b.setFingerprints(order, r)
		setDetails(order, r)
	}
	if dated {
		order.Details.Reference = Shortened(r.meta.CheckoutReference())
		b.setVariants(order, r)
	}
	return order
}

func addProblem(order *models.Order, format string, args ...any) {
	order.Problems = append(order.Problems, fmt.Sprintf(format, args...))
}

func (b builder) isByStaff(r *record) bool { return b.staff[parse.ID(r.fields[fAccount])] }

func (r *record) isAnonymized() bool {
	return parse.Text(r.fields[fAnonymized]) == "yes" ||
		strings.EqualFold(parse.Text(r.fields[fEmail]), identity.AnonymizedEmail)
}

// personal returns a field of personal data, or "" if the field was erased.
func (r *record) personal(f field) string { return unlessErased(r.fields[f]) }

func unlessErased(stored string) string {
	if value := parse.HTML(stored); value != erased {
		return value
	}
	return ""
}

func (b builder) setMoney(order *models.Order, r *record) {
	if total, readable := parse.Money(r.fields[fTotal]); readable && !total.IsNegative() {
		order.Total = total
	} else {
		order.TotalUnknown = true
		addProblem(order, "has the total %.20q, which is no amount, so it is left out of sums of money",
			parse.Text(r.fields[fTotal]))
	}
	if order.Currency != b.info.Currency {
		order.ExchangeRate, order.RateCurrency = r.meta.ExchangeRate(order, b.info.Currency)
	}
}

func (b builder) setLines(order *models.Order, r *record) {
	for _, item := range r.items {
		name := parse.HTML(item.name)
		if item.isCoupon {
			order.Coupons = append(order.Coupons, strings.ToLower(name))
			continue
		}
		line := models.Line{
			ID: item.id, Name: name, Quantity: parse.Units(item.fields[iQuantity]), Total: item.total(),
			ProductID: parse.ID(item.fields[iProduct]), VariationID: parse.ID(item.fields[iVariation]),
		}
		line.Categories = b.products[line.ProductID].Categories
		line.SKU = cmp.Or(b.products[line.VariationID].SKU, b.products[line.ProductID].SKU)
		// On a simple product, visible meta is an add-on such as an engraving, which Goodfaith does not need.
		if line.VariationID != 0 {
			slices.SortFunc(item.visible, func(a, b visibleMeta) int { return cmp.Compare(a.id, b.id) })
			for _, meta := range item.visible[:min(len(item.visible), maxAttributes)] {
				line.Attributes = append(line.Attributes, meta.Attribute)
			}
		}
		order.Lines = append(order.Lines, line)
	}
}

func (i *item) total() decimal.Decimal {
	total, _ := parse.Money(i.fields[iTotal])
	if text := i.fields[iTax]; text != "0" {
		tax, _ := parse.Money(text)
		total = total.Add(tax)
	}
	return total.Abs()
}

func (b *batch) isImpossible(at time.Time) bool { return at.After(b.now.Add(farFuture)) }

// date returns the zero time for a date that is missing, unreadable or impossible.
func (b *batch) date(text string, location *time.Location) time.Time {
	at := parse.Time(text, location)
	if b.isImpossible(at) {
		return time.Time{}
	}
	return at
}

// setDates reports whether the order has any usable date.
func (b builder) setDates(order *models.Order, r *record) (dated bool) {
	order.ModifiedAt = parse.Time(r.fields[fModified], time.UTC)
	order.PaidAt = parse.Time(r.fields[fPaid], time.UTC)
	completedLocal := parse.Time(r.fields[fCompletedLocal], b.location)
	order.CompletedAt = cmp.Or(parse.Time(r.fields[fCompleted], time.UTC), completedLocal)
	dated = b.setCreated(order, r)
	// An impossible date still shows that the order was paid or completed, so it is replaced and not dropped.
	b.replaceImpossible(order, "payment", &order.PaidAt, order.CreatedAt)
	b.replaceImpossible(order, "completion", &order.CompletedAt, cmp.Or(order.PaidAt, order.CreatedAt))
	b.replaceImpossible(order, "change", &order.ModifiedAt, cmp.Or(order.CompletedAt, order.PaidAt, order.CreatedAt))
	return dated
}

func (b builder) setCreated(order *models.Order, r *record) (dated bool) {
	order.CreatedAt = b.date(r.fields[fCreated], time.UTC)
	if !order.CreatedAt.IsZero() {
		return true
	}
	order.Traces.Misdated = true
	order.CreatedAt = cmp.Or(b.date(r.fields[fCreatedLocal], b.location), b.date(r.fields[fPaid], time.UTC),
		b.date(r.fields[fCompleted], time.UTC), b.date(r.fields[fCompletedLocal], b.location),
		b.date(r.fields[fModified], time.UTC))
	fault := dateFault(r.fields[fCreated])
	if order.CreatedAt.IsZero() {
		order.CreatedAt = time.Unix(0, 0).UTC()
		addProblem(order, "has %s creation date and no usable date at all, so it counts for no customer", fault)
		return false
	}
	addProblem(order, "has %s creation date, so another of its dates is used", fault)
	return true
}

// dateFault describes what is wrong with a date that could not be used.
func dateFault(text string) string {
	if parse.Time(text, time.UTC).IsZero() {
		return "a zero or unreadable"
	}
	return "a far future"
}

func (b builder) replaceImpossible(order *models.Order, event string, at *time.Time, other time.Time) {
	if !b.isImpossible(*at) {
		return
	}
	*at = other
	if !order.Traces.Misdated { // a misdated order already has a problem that says so
		addProblem(order, "has a far future date of %s, so another of its dates is used", event)
	}
}

// earliest returns the earlier of two times, and ignores a zero time.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || (!b.IsZero() && b.Before(a)) {
		return b
	}
	return a
}

// setDetails reads the fields that only rules use.
func setDetails(order *models.Order, r *record) {
	details := &order.Details
	details.Billing = localityOf(r.personal(fBillingPostcode), r.personal(fBillingCity))
	details.Shipping = localityOf(r.personal(fShippingPostcode), r.personal(fShippingCity))
	details.SignedIn = parse.ID(r.fields[fAccount]) > 0
	details.IPCountry = CountryCode(r.meta.IPCountry())
	details.Checks = r.meta.CardChecks(order.Gateway, r.fields[fCardDetails])
	if len(r.shipping) > 0 {
		details.ShippingMethod = MethodID(parse.Text(r.shipping[0].method))
	}
	for _, item := range r.items {
		if item.isCoupon {
			details.Discount = details.Discount.Add(item.total())
		}
	}
}

func localityOf(postcode, town string) models.Locality {
	return models.Locality{
		Postcode: Shortened(strings.ToUpper(strings.Join(strings.Fields(postcode), ""))),
		Town:     Shortened(strings.ToLower(strings.Join(strings.Fields(town), " "))),
	}
}

// Shortened cuts a text to the length at which an order's details are stored.
func Shortened(text string) string {
	if len(text) <= maxDetailLength {
		return text
	}
	runes := []rune(text)
	return string(runes[:min(len(runes), maxDetailLength)])
}

// MethodID removes the instance number from a shipping method, so flat_rate:3 becomes flat_rate.
func MethodID(method string) string {
	id, _, _ := strings.Cut(method, ":")
	return Shortened(strings.ToLower(id))
}

// CountryCode returns a code of two capital letters, or "". It rejects XX, Cloudflare's code for an unknown country.
func CountryCode(text string) string {
	code := strings.ToUpper(text)
	if len(code) != 2 || code == "XX" || strings.Trim(code, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != "" {
		return ""
	}
	return code
}
