package woo

import "strings"

// metaRole is what a key is for, as far as its words tell. Carriers' plugins and checkout editors are too many to list.
type metaRole int

const (
	roleNone metaRole = iota
	roleHouseNumber
	roleUnit
	rolePickup
)

// roleStems are in every key that may have a role. Only such keys are fetched. They lack the first letter, which may
// be a capital.
var roleStems = []string{"illing", "hipping", "ick", "oint", "ocker", "arcel", "elay", "aczko", "ackst"}

// coreKeys are on most orders and have no role. Naming them spares the server a search of each for the roleStems.
var coreKeys = strings.Fields(`_billing_address_index _shipping_address_index _billing_company _billing_state
	_shipping_first_name _shipping_last_name _shipping_state _shipping_phone _order_shipping _order_shipping_tax
	_order_tax _order_version _order_stock_reduced _cart_discount _cart_discount_tax _cart_hash _prices_include_tax
	_recorded_sales _recorded_coupon_usage_counts _download_permissions_granted _new_order_email_sent _paid_date
	_payment_method_title _edit_lock is_vat_exempt _stripe_intent_id`)

// metaRoles knows a key by its words. The first match applies.
var metaRoles = newNames([]named[metaRole]{
	// Sendcloud's sendcloudshipping_service_point_meta, InPost's _parcel_machine_id, Packeta's packetery_point_id,
	// Shiptastic's _pickup_location_code, and their like.
	{rolePickup, []string{
		"*pickuppoint*", "*pickuplocation*", "*pickupstore*", "*servicepoint*", "*parcelshop*", "*parcelmachine*",
		"*parcelpoint*", "*parcellocker*", "*parcelterminal*", "locker", "lockerid", "*paczkomat*", "*packstation*",
		"*packeterypoint*", "*relaypoint*", "*pointrelais*", "*mondialrelay*", "*droppoint*", "*dropoffpoint*",
		"*accesspoint*", "*collectionpoint*", "*deliverypoint*",
	}},
	{roleNone, []string{"phone", "mobile", "vat", "tax", "tracking", "order", "invoice", "card", "type", "weight"}},
	// PostNL's and MyParcel's _billing_house_number_suffix.
	{roleUnit, []string{"suffix", "addition", "toevoeging", "apartment", "apt", "flat", "unit", "floor"}},
	// Their _billing_house_number, and the names that merchants give to such a field.
	{roleHouseNumber, []string{
		"*housen*", "house", "*streetnumber*", "*streetno*", "*streetnr*", "*buildingn*", "building", "*addressnumber*",
		"*doorn*", "*hausn*", "*huisn*", "*husn*", "civico", "*nrdomu*", "*numerdomu*", "*cislopopisne*",
	}},
})

// bareNumbers name the house number only where they are all of a key but its side, as in the _billing_number of
// Brazilian Market on WooCommerce.
var bareNumbers = map[string]bool{"number": true, "numero": true, "nr": true, "no": true, "num": true}

func roleOf(key string) metaRole {
	role := metaRoles.find(key)
	if role != roleNone {
		return role
	}
	if bareNumbers[key[strings.LastIndexAny(key, "_/")+1:]] && strings.Count(strings.TrimPrefix(key, "_"), "_") == 1 {
		return roleHouseNumber
	}
	return roleNone
}

// addressPart gives the value of the first key with a role that belongs to one side, billing or shipping.
func (r *record) addressPart(side string, role metaRole) string {
	for _, row := range r.extras {
		if row.role == role && strings.Contains(row.key, side) && strings.TrimSpace(row.value) != "" {
			return prose(row.value)
		}
	}
	return ""
}
