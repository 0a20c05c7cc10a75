// Package plugins holds what Goodfaith knows about the traces that plugins, gateways and WooCommerce's language packs
// leave on an order: meta keys, notes and names. The knowledge is in tables, each row with its source, and pure
// functions apply it. The package has no database or HTTP access.
package plugins

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
)

// Goodfaith's own plugin saves the reference of its checkout decision under this key.
const referenceKey = "_goodfaith_reference"

// These keys hold Goodfaith's record of its last change to an order. See rest.HoldMeta.
const (
	HoldKey     = "_goodfaith_hold" // the WordPress plugin reads it too
	HoldFromKey = "_goodfaith_hold_from"
)

// WooCommerce does not store the country of an IP address. Goodfaith's plugin saves the result of WooCommerce's
// geolocation, and so does EU VAT Number.
var ipCountryKeys = []string{"_goodfaith_ip_country", "_customer_ip_country"}

// numberKeys hold the order number that a plugin shows. Formatted numbers take precedence over bare counters.
var numberKeys = []string{
	"_order_number_formatted",             // Sequential Order Numbers Pro (SkyVerge)
	"_alg_wc_full_custom_order_number",    // Custom Order Numbers (Tyche)
	"_ywson_custom_number_order_complete", // YITH Sequential Order Number
	"_order_number",                       // Sequential Order Numbers (SkyVerge, WebToffee)
	"_alg_wc_custom_order_number",         // Custom Order Numbers, older releases
	"_wcj_order_number",                   // Booster
}

// MetaKeys lists, in sorted order, the meta keys that this package's tables name. The reader fetches only these keys
// and the keys that contain one of the MetaKeyStems.
var MetaKeys = func() []string {
	keys := slices.Concat(numberKeys, ParentKeys, ipCountryKeys, checkKeys,
		[]string{HeldFromKey, earlyRenewalKey, splitKey, referenceKey, HoldKey, HoldFromKey})
	for _, row := range originKeys {
		keys = append(keys, row.key)
	}
	for _, row := range slices.Concat(testFlags, uncapturedFlags) {
		keys = append(keys, row.key)
	}
	for _, row := range rateSources {
		keys = append(keys, row.key, row.baseKey)
	}
	for _, row := range trackers {
		keys = append(keys, row.key, row.dateKey)
	}
	for _, row := range deliveryOptions {
		keys = append(keys, row.key)
	}
	slices.Sort(keys)
	return slices.DeleteFunc(slices.Compact(keys), func(key string) bool { return key == "" })
}()

// Meta is the meta that plugins have left on one order. The zero value is empty.
type Meta struct{ rows []metaRow }

type metaRow struct {
	id         int64
	key, value string
	role       metaRole
}

// Add keeps a meta row if its key is listed or has a role. If a key has several rows, the oldest row counts, as it
// does in WooCommerce.
func (m *Meta) Add(id int64, key, value string) {
	row := metaRow{id: id, key: key, value: value}
	if _, listed := slices.BinarySearch(MetaKeys, key); !listed {
		row.role = roleOf(key)
		if row.role == roleNone {
			return
		}
	}
	at, _ := slices.BinarySearchFunc(m.rows, id, func(row metaRow, id int64) int { return cmp.Compare(row.id, id) })
	m.rows = slices.Insert(m.rows, at, row)
}

// raw returns the complete value of one of the MetaKeys, which may be serialised data.
func (m Meta) raw(key string) string {
	for i := range m.rows {
		if m.rows[i].key == key {
			return m.rows[i].value
		}
	}
	return ""
}

func (m Meta) text(key string) string {
	if value := m.raw(key); value != "" {
		return parse.Text(value)
	}
	return ""
}

// first returns the text of the first key that has a value.
func (m Meta) first(keys []string) string {
	for _, key := range keys {
		if value := m.text(key); value != "" {
			return value
		}
	}
	return ""
}

// CheckoutReference returns the reference of Goodfaith's decision at checkout, or "".
func (m Meta) CheckoutReference() string { return m.text(referenceKey) }

// Hold returns Goodfaith's hold meta and the status from which the order was held. Each is "" if the order has none.
func (m Meta) Hold() (meta, heldFrom string) { return m.text(HoldKey), m.text(HoldFromKey) }

// IPCountry returns the country of the shopper's IP address as a plugin stored it, or "".
func (m Meta) IPCountry() string { return m.first(ipCountryKeys) }

// OrderNumber returns the number that a plugin shows in place of the order's id, or "" if the merchant sees the id.
func (m Meta) OrderNumber(id int64) string {
	const maxBytes = 64
	number := strings.TrimPrefix(m.first(numberKeys), "#")
	if number == "" || len(number) > maxBytes || number == strconv.FormatInt(id, 10) {
		return ""
	}
	return number
}

// metaRole is the purpose of a meta key, as told by the words in the key. Carriers' plugins and checkout field
// editors are too many to list key by key.
type metaRole int

const (
	roleNone metaRole = iota
	roleHouseNumber
	roleUnit
	rolePickup
)

// MetaKeyStems are fragments of which every key with a role contains at least one. They omit the word's first letter,
// which may be a capital.
var MetaKeyStems = []string{"illing", "hipping", "ick", "oint", "ocker", "arcel", "elay", "aczko", "ackst"}

var metaRoles = newClassifier([]class[metaRole]{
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
	// PostNL's and MyParcel's _billing_house_number, and the names that merchants give to such a field.
	{roleHouseNumber, []string{
		"*housen*", "house", "*streetnumber*", "*streetno*", "*streetnr*", "*buildingn*", "building", "*addressnumber*",
		"*doorn*", "*hausn*", "*huisn*", "*husn*", "civico", "*nrdomu*", "*numerdomu*", "*cislopopisne*",
	}},
})

// bareNumbers mean a house number only when the rest of the key is a single word such as "billing". An example is
// the _billing_number of Brazilian Market on WooCommerce.
var bareNumbers = map[string]bool{"number": true, "numero": true, "nr": true, "no": true, "num": true}

func roleOf(key string) metaRole {
	role := metaRoles.find(key)
	if role != roleNone {
		return role
	}
	lastWord := key[strings.LastIndexAny(key, "_/")+1:]
	if bareNumbers[lastWord] && strings.Count(strings.TrimPrefix(key, "_"), "_") == 1 {
		return roleHouseNumber
	}
	return roleNone
}

// HouseNumber returns a house number that is stored apart from the street. The side is "billing" or "shipping".
func (m Meta) HouseNumber(side string) string { return m.addressPart(side, roleHouseNumber) }

// Unit returns an apartment or a house number's suffix that is stored apart from the address lines.
func (m Meta) Unit(side string) string { return m.addressPart(side, roleUnit) }

func (m Meta) addressPart(side string, role metaRole) string {
	for _, row := range m.rows {
		if row.role == role && strings.Contains(row.key, side) && strings.TrimSpace(row.value) != "" {
			return parse.Prose(row.value)
		}
	}
	return ""
}

// serializedValues returns the numbers and short strings that a key has at any depth of PHP-serialised data. It
// ignores the stored string lengths, because a change of encoding makes them wrong.
func serializedValues(serialized, key string) (values []string) {
	for _, rest := range strings.Split(serialized, `"`+key+`";`)[1:] {
		value, _, _ := strings.Cut(rest, ";")
		if _, text, isText := strings.Cut(value, `"`); isText {
			values = append(values, strings.TrimSuffix(text, `"`))
		} else if _, number, isNumber := strings.Cut(value, ":"); isNumber {
			values = append(values, number)
		}
	}
	return values
}
