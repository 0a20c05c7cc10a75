package woo

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// viaOrigins knows who made an order by its created_via. The first match applies.
var viaOrigins = newNames([]named[models.Origin]{
	{models.OriginShopper, []string{"*storeapi*", "*checkout*"}},
	{models.OriginSubscription, []string{"*subscription*", "*renewal*", "ywsbs"}},
	// WooCommerce's own has pos-rest-api, and WCPOS has woocommerce-pos.
	{models.OriginTill, []string{"pos", "*pointofsale*", "wcpos", "wepos", "openpos", "vitepos", "foosales", "till"}},
	{models.OriginMarketplace, []string{
		"ebay", "amazon", "etsy", "walmart", "allegro", "bol", "kaufland", "mirakl", "mercadolibre", "tiktok",
		"codisto", "channable", "*channelengine*", "*wplister*",
	}},
	{models.OriginImport, []string{"*import*", "*migrat*", "csv", "*cartcart*", "litextension", "shopify", "magento"}},
	{models.OriginStaff, []string{"admin", "manual", "phone", "staff", "*phoneorder*"}},
	{models.OriginAPI, []string{"api", "rest"}},
})

// originMark is meta that only orders of one origin have.
type originMark struct {
	key    string
	origin models.Origin
}

func (m originMark) metaKeys() []string { return []string{m.key} }

// originMarks has the renewals first, since they inherit the meta of the order that began the subscription.
var originMarks = []originMark{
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

// earlyRenewalKey is on a renewal that the subscriber asked for before it was due.
const earlyRenewalKey = "_subscription_renewal_early"

func (b builder) origin(r *record) models.Origin {
	origin := viaOrigins.find(plain(r.fields[fCreatedVia]))
	marked := slices.IndexFunc(originMarks, func(mark originMark) bool { return isSet(r.meta(mark.key)) })
	checkedOutEarly := origin == models.OriginShopper && isSet(r.meta(earlyRenewalKey))
	switch {
	case origin == models.OriginSubscription:
		return origin
	case marked >= 0 && !checkedOutEarly:
		return originMarks[marked].origin
	case origin != models.OriginImport && isRelayEmail(r.fields[fEmail]):
		return models.OriginMarketplace
	case origin == models.OriginShopper && b.staff[parseID(r.fields[fAccount])]:
		return models.OriginStaff
	}
	return origin
}
