package plugins

import (
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/models"
)

// viaOrigins classifies an order by its created_via.
var viaOrigins = newClassifier([]class[models.Origin]{
	{models.OriginShopper, []string{"*storeapi*", "*checkout*"}},
	{models.OriginSubscription, []string{"*subscription*", "*renewal*", "ywsbs"}},
	// WooCommerce's own point of sale uses pos-rest-api, and WCPOS uses woocommerce-pos.
	{models.OriginTill, []string{"pos", "*pointofsale*", "wcpos", "wepos", "openpos", "vitepos", "foosales", "till"}},
	{models.OriginMarketplace, []string{
		"ebay", "amazon", "etsy", "walmart", "allegro", "bol", "kaufland", "mirakl", "mercadolibre", "tiktok",
		"codisto", "channable", "*channelengine*", "*wplister*",
	}},
	{models.OriginImport, []string{"*import*", "*migrat*", "csv", "*cartcart*", "litextension", "shopify", "magento"}},
	{models.OriginStaff, []string{"admin", "manual", "phone", "staff", "*phoneorder*"}},
	{models.OriginAPI, []string{"api", "rest"}},
})

// originKeys are meta keys that only the orders of one origin have. Renewals come first, because a renewal inherits
// the meta of the order that began the subscription.
var originKeys = []struct {
	key    string
	origin models.Origin
}{
	{"_subscription_renewal", models.OriginSubscription}, // WooCommerce Subscriptions
	{"_original_order", models.OriginSubscription},       // the same, before 2.0
	{"is_a_renew", models.OriginSubscription},            // YITH Subscription
	{"wps_sfw_renewal_order", models.OriginSubscription}, // Subscriptions for WooCommerce (WP Swings)

	{"_ebay_order_id", models.OriginMarketplace},        // WP-Lister for eBay
	{"_wpla_amazon_order_id", models.OriginMarketplace}, // WP-Lister for Amazon
	{"_codisto_orderid", models.OriginMarketplace},      // Codisto
	{"_ced_etsy_order_id", models.OriginMarketplace},    // CedCommerce
	{"_ced_ebay_order_id", models.OriginMarketplace},

	{"_pos", models.OriginTill},                // WCPOS
	{"_yith_pos_order", models.OriginTill},     // YITH Point of Sale
	{"_wepos_is_pos_order", models.OriginTill}, // wePOS
	{"_op_order_source", models.OriginTill},    // OpenPOS
	{"_vtp_processed_by", models.OriginTill},   // Vitepos
	{"_wcpay_ipp_channel", models.OriginTill},  // WooPayments' card readers

	{"_wt_import_key", models.OriginImport},        // Order Export & Order Import (WebToffee)
	{"_s2w_shopify_order_id", models.OriginImport}, // S2W (VillaTheme)
	{"_fgp2wc_old_order_id", models.OriginImport},  // FG PrestaShop to WooCommerce
	{"_fgm2wc_old_order_id", models.OriginImport},  // FG Magento to WooCommerce
}

// earlyRenewalKey is set on a renewal that the subscriber asked for before it was due.
const earlyRenewalKey = "_subscription_renewal_early"

// IsEarlyRenewal reports whether the order is a renewal that the subscriber asked for before it was due.
func (m Meta) IsEarlyRenewal() bool { return parse.IsSet(m.text(earlyRenewalKey)) }

// Origin works out who or what made the order. Set byStaff if the order's WordPress user works in the shop.
func (m Meta) Origin(createdVia, email string, byStaff bool) models.Origin {
	origin := viaOrigins.find(createdVia)
	if origin == models.OriginSubscription {
		return origin
	}
	checkedOutEarly := origin == models.OriginShopper && m.IsEarlyRenewal()
	for _, row := range originKeys {
		if !checkedOutEarly && parse.IsSet(m.text(row.key)) {
			return row.origin
		}
	}
	switch {
	case origin != models.OriginImport && IsRelayEmail(email):
		return models.OriginMarketplace
	case origin == models.OriginShopper && byStaff:
		return models.OriginStaff
	}
	return origin
}

// relayDomains are parts of the domains with which marketplaces hide a buyer's email address from the seller.
var relayDomains = []string{
	"@marketplace.amazon.", "@m.marketplace.amazon.", "@members.ebay.", "@convos.etsy.com", "@relay.walmart.com",
	"@allegromail.", "@verkopen.bol.com", ".mirakl.net", "@kaufland-marktplatz.de", "@mail.mercadolibre.com",
}

// IsRelayEmail reports whether an email address is a marketplace's relay and not the buyer's own.
func IsRelayEmail(email string) bool {
	domain := strings.ToLower(email[max(0, strings.LastIndexByte(email, '@')):])
	return slices.ContainsFunc(relayDomains, func(relay string) bool { return strings.Contains(domain, relay) })
}

// hubs are the warehouses from which eBay forwards parcels abroad. Each has a postcode and a word of its street.
var hubs = []struct{ postcode, word string }{
	{"41018", "exchange"}, {"41025", "exchange"}, // Erlanger, Kentucky
	{"60139", "internationale"},          // Glendale Heights, Illinois
	{"WS13", "fradley"}, {"WS13", "gsp"}, // Lichfield
}

// IsForwardingHub reports whether an address is a marketplace's warehouse, which many buyers share.
func IsForwardingHub(address identity.Address) bool {
	for _, hub := range hubs {
		if strings.HasPrefix(strings.ToUpper(address.Postcode), hub.postcode) &&
			slices.Contains(identity.Words(address.Line1+" "+address.Line2), hub.word) {
			return true
		}
	}
	return false
}

// ChildKind says how a child order relates to its parent.
type ChildKind int

// These are the kinds of child order.
const (
	ChildUnknown  ChildKind = iota
	ChildSuborder           // repeats some of the parent's goods and total, as a vendor's share of a basket does
	ChildUpsell             // adds goods and money to the parent
	ChildBalance            // adds money for the parent's goods
)

// viaChildKinds classifies a child order by its created_via.
var viaChildKinds = newClassifier([]class[ChildKind]{
	// Dokan uses dokan, WC Marketplace wcmp_vendor_order, and MultiVendorX mvx_vendor_order.
	{ChildSuborder, []string{"dokan", "wcmp", "mvx", "wcfm", "wcfmmp", "wcmv", "marketking", "*vendor*", "*suborder*"}},
	{ChildUpsell, []string{"*upsell*", "*downsell*", "upstroke", "cartflows", "funnelkit"}},
	{ChildBalance, []string{"*deposit*", "*instalment*", "*installment*", "balance"}},
})

// ParentKeys are the meta keys in which post-purchase upsell plugins store the id of the original order.
var ParentKeys = []string{
	"_cartflows_offer_parent_id", // CartFlows
	"_wfocu_primary_order",       // FunnelKit
}

// splitKey is set on a parent order that Dokan has split.
const splitKey = "has_sub_order"

// ChildKind returns the kind that a plugin has given to this child order, or ChildUnknown.
func (m Meta) ChildKind(createdVia string) ChildKind {
	if m.first(ParentKeys) != "" {
		return ChildUpsell
	}
	return viaChildKinds.find(createdVia)
}

// HasSuborders reports whether a plugin says that it has split this order into suborders.
func (m Meta) HasSuborders() bool { return parse.IsSet(m.text(splitKey)) }
