package woo

import (
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	kindOrder  = "shop_order"
	kindRefund = "shop_order_refund"
)

var draftAndTrashStatuses = []string{"trash", "auto-draft", "draft", "wc-checkout-draft"}

// IsLive reports whether a stored status is that of a live order: one that is not a draft and not in the trash.
func IsLive(status string) bool { return !slices.Contains(draftAndTrashStatuses, status) }

// field is one fact about an order or a refund. The layout says where it is stored.
type field int

const (
	fStatus field = iota
	fCreated
	fCreatedLocal
	fModified
	fPaid
	fCompleted
	fCompletedLocal
	fCurrency
	fTotal
	fEmail
	fGateway
	fTransaction
	fIP
	fUserAgent
	fFirstName
	fLastName
	fPhone
	fShippingPhone
	fBillingLine1
	fBillingLine2
	fBillingPostcode
	fBillingCountry
	fShippingLine1
	fShippingLine2
	fShippingPostcode
	fShippingCountry
	fAnonymized
	fCardDetails
	fStripeSource
	fWooPaymentsMethod
	fSavedTokens
	fPayPalPayer
	fPayPalStandardPayer
	fStripeFinal
	fRefundAmount
	fRefundReason
	fOldRefundReason
	fRefundedPayment
	fAccount
	fCreatedVia
	fOrderKey
	fBillingCity
	fShippingCity
	fShippingCompany
	fWithdrawalRequested
	fieldCount
)

type column struct {
	sql   string
	field field
}

// layout names the tables and columns of one of WooCommerce's two order storages.
type layout struct {
	storage models.Storage

	orders, id, kind, status, parent, modified string
	columns                                    []column
	// sideTables is set if addresses and payment dates have their own tables.
	sideTables bool

	meta, metaID, metaOwner string
	metaFields              map[string]field
}

// sharedMeta lists the fields that are stored as meta in both layouts.
var sharedMeta = map[string]field{
	"_anonymized":                   fAnonymized,
	"_wcpay_payment_method_details": fCardDetails,
	"_payment_method_id":            fWooPaymentsMethod,
	"_stripe_source_id":             fStripeSource,
	"_stripe_status_final":          fStripeFinal,
	"_payment_tokens":               fSavedTokens,
	"_ppcp_paypal_payer_email":      fPayPalPayer,
	"Payer PayPal address":          fPayPalStandardPayer,
	"_refund_amount":                fRefundAmount,
	"_refund_reason":                fRefundReason,
	"_refunded_payment":             fRefundedPayment,
	"_order_withdrawal_requested":   fWithdrawalRequested,
}

var hposLayout = layout{
	storage: models.StorageHPOS,
	orders:  "wc_orders", id: "id", kind: "type", status: "status",
	parent: "parent_order_id", modified: "date_updated_gmt",
	columns: []column{
		{"status", fStatus}, {"date_created_gmt", fCreated}, {"date_updated_gmt", fModified},
		{"currency", fCurrency}, {"total_amount", fTotal}, {"billing_email", fEmail},
		{"payment_method", fGateway}, {"transaction_id", fTransaction},
		{"ip_address", fIP}, {"user_agent", fUserAgent}, {"customer_id", fAccount},
	},
	sideTables: true,
	meta:       "wc_orders_meta", metaID: "id", metaOwner: "order_id",
	metaFields: sharedMeta,
}

var postsLayout = layout{
	storage: models.StoragePosts,
	orders:  "posts", id: "ID", kind: "post_type", status: "post_status",
	parent: "post_parent", modified: "post_modified_gmt",
	columns: []column{
		{"post_status", fStatus}, {"post_date_gmt", fCreated}, {"post_date", fCreatedLocal},
		{"post_modified_gmt", fModified},
		// An old refund has its reason in the excerpt. An order has the customer's note there, which is not read.
		{"CASE WHEN post_parent > 0 AND post_type <> 'shop_order' THEN post_excerpt END", fOldRefundReason},
	},
	meta: "postmeta", metaID: "meta_id", metaOwner: "post_id",
	metaFields: withSharedMeta(map[string]field{
		"_date_paid": fPaid, "_date_completed": fCompleted, "_completed_date": fCompletedLocal,
		"_order_currency": fCurrency, "_order_total": fTotal, "_billing_email": fEmail,
		"_payment_method": fGateway, "_transaction_id": fTransaction,
		"_customer_ip_address": fIP, "_customer_user_agent": fUserAgent,
		"_billing_first_name": fFirstName, "_billing_last_name": fLastName, "_billing_phone": fPhone,
		"_billing_address_1": fBillingLine1, "_billing_address_2": fBillingLine2,
		"_billing_postcode": fBillingPostcode, "_billing_country": fBillingCountry,
		"_shipping_address_1": fShippingLine1, "_shipping_address_2": fShippingLine2,
		"_shipping_postcode": fShippingPostcode, "_shipping_country": fShippingCountry,
		"_billing_city": fBillingCity, "_shipping_city": fShippingCity, "_shipping_company": fShippingCompany,
		"_customer_user": fAccount, "_created_via": fCreatedVia, "_order_key": fOrderKey,
		"_shipping_phone": fShippingPhone,
	}),
}

func withSharedMeta(fields map[string]field) map[string]field {
	maps.Copy(fields, sharedMeta)
	return fields
}
