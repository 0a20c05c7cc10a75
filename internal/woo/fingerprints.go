package woo

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (b builder) setFingerprints(order *models.Order, r *record) {
	ip, agent := parse.Text(r.fields[fIP]), parse.Text(r.fields[fUserAgent])
	if agent == erased {
		agent = ""
	}
	fingerprints := &order.Fingerprints
	fingerprints.IP = b.hasher.IP(ip)
	fingerprints.UserAgent = b.hasher.UserAgent(agent)
	fingerprints.Device = b.hasher.Device(ip, agent)
	fingerprints.Payments = b.payments(r)
	order.RemoteIP = ip
	order.Traces.Network = b.networkOf(ip)
	// A marketplace supplies its own email addresses and phone numbers, which relay messages to many buyers.
	if order.Traces.Origin != models.OriginMarketplace && !plugins.IsRelayEmail(order.Email) {
		fingerprints.Mailbox = b.hasher.Mailbox(order.Email)
		fingerprints.Phone = b.hasher.Phone(r.personal(fPhone), order.BillingCountry)
	}
	// Staff order for others while signed in as themselves, and a marketplace may put all its orders on one user.
	if !b.isByStaff(r) && order.Traces.Origin != models.OriginMarketplace {
		fingerprints.Account = b.hasher.Account(parse.ID(r.fields[fAccount]))
	}
	b.setAddresses(order, r)
}

func addressesOf(order *models.Order, r *record) (billing, shipping identity.Address) {
	billing = identity.Address{
		Line1: r.personal(fBillingLine1), Line2: r.personal(fBillingLine2), Town: r.personal(fBillingCity),
		Postcode: r.personal(fBillingPostcode), Country: order.BillingCountry,
		Number: r.meta.HouseNumber("billing"), Unit: r.meta.Unit("billing"),
	}
	shipping = identity.Address{
		Line1: r.personal(fShippingLine1), Line2: r.personal(fShippingLine2), Town: r.personal(fShippingCity),
		Postcode: r.personal(fShippingPostcode), Country: order.ShippingCountry,
		Number: r.meta.HouseNumber("shipping"), Unit: r.meta.Unit("shipping"),
	}
	// When the shopper ships to the billing address, WooCommerce copies its own fields but not those of plugins.
	if shipping.Number == "" && shipping.Line1 == billing.Line1 && shipping.Postcode == billing.Postcode {
		shipping.Number = billing.Number
		if shipping.Unit == "" {
			shipping.Unit = billing.Unit
		}
	}
	return billing, shipping
}

func (b builder) setAddresses(order *models.Order, r *record) {
	billing, shipping := addressesOf(order, r)
	fingerprints := &order.Fingerprints
	fingerprints.BillingAddress = b.addressFingerprint(billing)
	fingerprints.ShippingAddress = fingerprints.BillingAddress
	if shipping != billing {
		fingerprints.ShippingAddress = b.addressFingerprint(shipping)
	}
	isBillingToo := fingerprints.ShippingAddress == fingerprints.BillingAddress
	if fingerprints.ShippingAddress != 0 {
		company := r.personal(fShippingCompany)
		order.Traces.Pickup = b.pickupByAddress(shipping, fingerprints.ShippingAddress, company)
	}
	// Many carriers' plugins leave the shopper's own address on an order that goes to a pickup point.
	if fingerprints.ShippingAddress != 0 && !isBillingToo && order.Traces.Pickup == "" {
		order.Traces.Pickup = pickupByCarrier(r)
	}
	billedToPickup := order.Traces.Pickup != ""
	if !isBillingToo {
		billedToPickup = b.pickupByAddress(billing, fingerprints.BillingAddress, "") != ""
	}
	if billedToPickup {
		fingerprints.BillingAddress = 0
	}
}

func (b builder) addressFingerprint(address identity.Address) models.Fingerprint {
	if plugins.IsForwardingHub(address) {
		return 0
	}
	return b.hasher.Address(address)
}

// These are the reasons that the merchant sees for a pickup point. They contain no text from the order.
const (
	pickupAtShop    = "it is the shop's own address"
	pickupInAddress = "the address names a locker or pickup point"
	pickupInMethod  = "the shipping method is a locker or pickup"
	pickupInMeta    = "a carrier's plugin recorded a pickup point"
)

// pickupByAddress returns the reason why an address is a pickup point, or "".
func (b builder) pickupByAddress(address identity.Address, fingerprint models.Fingerprint, company string) string {
	switch {
	case fingerprint == 0:
		return ""
	case slices.Contains(b.shopAddresses, fingerprint):
		return pickupAtShop
	case slices.ContainsFunc([]string{company, address.Line1, address.Line2}, plugins.NamesPickupPoint):
		return pickupInAddress
	}
	return ""
}

// shopAddresses returns the fingerprints of the shop's own address, with and without its second line.
func (r *Reader) shopAddresses(hasher *identity.Hasher) []models.Fingerprint {
	short := r.address
	short.Line2 = ""
	return []models.Fingerprint{hasher.Address(r.address), hasher.Address(short)}
}

// pickupByCarrier returns the reason why the shipping method or a carrier's meta shows a pickup point, or "".
func pickupByCarrier(r *record) string {
	toHome := false
	for _, line := range r.shipping {
		switch plugins.DeliveryBy(line.method, parse.HTML(line.name)) {
		case plugins.DeliveryToPickup:
			return pickupInMethod
		case plugins.DeliveryToHome:
			toHome = true
		case plugins.DeliveryUnknown:
			if line.hasPickupMeta {
				return pickupInMeta
			}
		}
	}
	// The meta can still hold a pickup point that the shopper chose before switching to home delivery.
	if !toHome && r.meta.HasPickupPoint() {
		return pickupInMeta
	}
	return ""
}

func (b builder) payments(r *record) []models.Fingerprint {
	fingerprints := []models.Fingerprint{
		b.hasher.Card(plugins.CardFingerprint(r.fields[fCardDetails])),
		b.hasher.Payer(r.fields[fPayPalPayer]),
		b.hasher.Payer(r.fields[fPayPalStandardPayer]),
	}
	if len(b.tokens.cards) > 0 {
		used := []models.Fingerprint{
			b.hasher.Token(r.fields[fStripeSource]), b.hasher.Token(r.fields[fWooPaymentsMethod]),
		}
		for _, id := range tokenIDs(r.fields[fSavedTokens]) {
			used = append(used, b.tokens.byID[id])
		}
		for _, token := range used {
			if card, saved := b.tokens.cards[token]; saved {
				fingerprints = append(fingerprints, token, card)
			}
		}
	}
	slices.Sort(fingerprints)
	fingerprints = slices.DeleteFunc(slices.Compact(fingerprints), func(f models.Fingerprint) bool { return f == 0 })
	if len(fingerprints) == 0 {
		return nil
	}
	return fingerprints
}

// serializedID matches one entry of a PHP list, whose ids are numbers or strings: i:0;i:7; or i:0;s:1:"7";
var serializedID = regexp.MustCompile(`i:\d+;(?:i:|s:\d+:")(\d+)"?;`)

func tokenIDs(serialized string) (ids []int64) {
	if serialized == "" {
		return nil
	}
	for _, match := range serializedID.FindAllStringSubmatch(serialized, 20) {
		ids = append(ids, parse.ID(match[1]))
	}
	return ids
}

// savedTokens are the payment methods that customers have saved.
type savedTokens struct {
	byID  map[int64]models.Fingerprint
	cards map[models.Fingerprint]models.Fingerprint // by token; 0 where the gateway saved no card fingerprint
}

// unusedFields lists the fields that need not be read: without saved tokens, the fields that only refer to them.
func (t savedTokens) unusedFields() []field {
	if len(t.cards) > 0 {
		return nil
	}
	return []field{fStripeSource, fWooPaymentsMethod, fSavedTokens}
}

// readTokens reads the tokens that match an SQL condition, in which t stands for the table of tokens.
func (r *Reader) readTokens(
	ctx context.Context, hasher *identity.Hasher, condition string, args ...any,
) (savedTokens, error) {
	tokens := savedTokens{map[int64]models.Fingerprint{}, map[models.Fingerprint]models.Fingerprint{}}
	err := r.each(ctx, `SELECT t.token_id, t.token, m.meta_value FROM {}woocommerce_payment_tokens t
		LEFT JOIN {}woocommerce_payment_tokenmeta m
			ON m.payment_token_id = t.token_id AND `+r.exact("m.meta_key")+` = 'fingerprint'
		WHERE `+condition+` ORDER BY t.token_id, m.meta_id`, func(row row) {
		if token := hasher.Token(row[1].text()); token != 0 {
			tokens.byID[row[0].int()] = token
			if tokens.cards[token] == 0 {
				tokens.cards[token] = hasher.Card(row[2].text())
			}
		}
	}, args...)
	return tokens, err
}

// readTokensOfBatch costs a table scan, because the token column has no index. Scan reads all tokens once instead.
func (b *batch) readTokensOfBatch(ctx context.Context, hasher *identity.Hasher) (savedTokens, error) {
	var tokens []string
	var ids []int64
	for _, order := range b.orders {
		ids = append(ids, tokenIDs(order.fields[fSavedTokens])...)
		for _, f := range []field{fStripeSource, fWooPaymentsMethod} {
			if token := parse.Text(order.fields[f]); token != "" {
				tokens = append(tokens, token)
			}
		}
	}
	if len(tokens) == 0 && len(ids) == 0 {
		return savedTokens{}, nil
	}
	return b.readTokens(ctx, hasher, b.exact("t.token")+" IN ? OR t.token_id IN ?", tokens, ids)
}

// variantsKeptFor spares an import the work of finding variants for old orders, which are not matched against blocks.
const variantsKeptFor = 30 * 24 * time.Hour

// setVariants lists the values that blocks are matched against, apart from the order's fingerprints. An order with no
// email has no fingerprints, so all its values are listed here.
func (b builder) setVariants(order *models.Order, r *record) {
	if since := b.now.Add(-variantsKeptFor); order.CreatedAt.Before(since) && order.PaidAt.Before(since) {
		return
	}
	add := func(variant models.Variant) {
		if variant.Value != 0 {
			order.Variants = append(order.Variants, variant)
		}
	}
	prints := order.Fingerprints
	if order.CustomerID == "" {
		unkept := *order
		b.setFingerprints(&unkept, r)
		prints, order.RemoteIP = unkept.Fingerprints, unkept.RemoteIP
		values := []models.Fingerprint{prints.BillingAddress, prints.ShippingAddress, prints.Phone, prints.Account}
		for _, value := range append(values, prints.Payments...) {
			add(models.Variant{Value: value, Typed: value})
		}
	}
	if order.Traces.Origin != models.OriginMarketplace {
		phone := b.hasher.Phone(r.personal(fShippingPhone), cmp.Or(order.ShippingCountry, order.BillingCountry))
		add(models.Variant{Value: phone, Typed: phone})
	}
	addAddress := func(address identity.Address, typed models.Fingerprint) {
		if typed == 0 {
			return
		}
		same, building := b.hasher.AddressVariants(address)
		for i, value := range slices.Concat(same, building) {
			add(models.Variant{Value: value, Typed: typed, Near: i >= len(same)})
		}
	}
	billing, shipping := addressesOf(order, r)
	addAddress(billing, prints.BillingAddress)
	if prints.ShippingAddress != prints.BillingAddress {
		addAddress(shipping, prints.ShippingAddress)
	}
}
