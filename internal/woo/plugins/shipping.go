package plugins

import (
	"slices"
	"strings"
	"unicode"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
)

// pickupNames are carriers' names for their lockers and counters, in lower case and without accents. Each name is
// distinctive enough to search for in an address.
var pickupNames = []string{
	// English, and brands used in many countries
	"parcel locker", "parcel lockers", "parcel shop", "parcel point", "parcel machine", "parcel terminal",
	"parcel collect", "pickup point", "pick up point", "pickup location", "pickup station", "pickup store",
	"collection point", "service point", "access point", "drop point", "click collect", "click and collect",
	"collectplus", "local collect", "amazon locker", "amazon hub", "amazon counter", "inpost locker", "inpost shop",
	"dpd pickup", "hold at location", "poste restante", "general delivery", "pudo",
	// German
	"packstation", "postfiliale", "paket shop", "paketstation", "paketautomat", "abholstation",
	"postlagernd", "pickpost",
	// French
	"point relais", "relais colis", "relais pickup", "mondial relay", "point retrait", "point de retrait",
	"consigne pickup",
	// Dutch
	"afhaalpunt", "ophaalpunt", "pakketpunt", "pakketautomaat", "pakketkluis", "postnl punt", "postpunt",
	// Spanish, Portuguese and Italian
	"punto de recogida", "punto pack", "citypaq", "ponto de recolha", "ponto de retirada", "punto di ritiro",
	"punto poste", "fermo posta", "fermopoint",
	// Nordic and Baltic
	"pakkeshop", "pakkeboks", "paketombud", "postombud", "paketbox", "paketskap", "utlamningsstalle", "instabox",
	"hentested", "post i butikk", "pakettiautomaatti", "noutopiste", "pakiautomaat", "pakomats", "pastomatas",
	// Central and Eastern European
	"paczkomat", "paczkomaty", "paczkopunkt", "punkt odbioru", "orlen paczka", "vydejni misto", "vydajne miesto",
	"balikovna", "alzabox", "csomagpont", "csomagautomata", "foxpost", "postapont", "easybox", "fanbox", "paketomat",
	"box now", "постамат", "поштомат", "пункт выдачи", "відділення",
}

// pickupPhrases maps the first word of each name to its remaining words. A name may also be written as one word.
var pickupPhrases = func() map[string][][]string {
	phrases := map[string][][]string{}
	for _, name := range pickupNames {
		words := identity.Words(name)
		phrases[words[0]] = append(phrases[words[0]], words[1:])
		if joined := strings.Join(words, ""); len(words) > 1 {
			phrases[joined] = append(phrases[joined], nil)
		}
	}
	return phrases
}()

// NamesPickupPoint reports whether a line of an address names a parcel locker or a pickup point.
func NamesPickupPoint(line string) bool {
	words := identity.Words(line)
	for i, word := range words {
		rest := words[i+1:]
		for _, ending := range pickupPhrases[word] {
			follows := len(rest) >= len(ending) && slices.Equal(rest[:len(ending)], ending)
			if follows && !beginsWithStreet(rest[len(ending):]) {
				return true
			}
		}
		if word == "locker" && i == 0 && beginsWithCode(rest) {
			return true
		}
	}
	return false
}

func beginsWithStreet(words []string) bool { return len(words) > 0 && identity.IsStreetWord(words[0]) }

// beginsWithCode is true for "17" and "LDS004", and false for "Lane 5" and "Room Sports".
func beginsWithCode(words []string) bool {
	isNumber := func(word string) bool { return unicode.IsDigit(rune(word[0])) }
	return !beginsWithStreet(words) && slices.ContainsFunc(words[:min(len(words), 2)], isNumber)
}

// Delivery says where a shipping method takes the parcel.
type Delivery int

// These are the kinds of delivery.
const (
	DeliveryUnknown Delivery = iota
	DeliveryToHome
	DeliveryToPickup
)

// deliveries does not list carriers' names, because most carriers deliver both to homes and to pickup points.
// WooCommerce's own pickup methods have the ids local_pickup and pickup_location.
var deliveries = newClassifier([]class[Delivery]{
	{DeliveryToHome, []string{
		"home", "*homedelivery*", "door", "doorstep", "domicile", "domicilio", "*haustur*", "*hauszustellung*",
		"*thuis*", "*hemleverans*", "*hjemlevering*", "*kotiin*", "*dodomu*", "*naadresu*", "*hazhoz*",
	}},
	{DeliveryToPickup, append(substringPatterns(pickupNames),
		"*pickup*", "locker", "lockers", "relais", "relay", "collect", "collection", "*abholung*", "afhalen", "ophalen",
		"retrait", "recogida", "retirada", "ritiro", "ombud", "*odbiorosobisty*", "*osobniodber*", "*самовывоз*",
	)},
})

// DeliveryBy classifies a shipping line by its method's id and its name.
func DeliveryBy(methodID, name string) Delivery { return deliveries.find(methodID + " " + name) }

// substringPatterns makes patterns from names. A short name must match a whole word, or it would match by chance.
func substringPatterns(names []string) (patterns []string) {
	const shortest = 6
	for _, name := range names {
		pattern := strings.Join(identity.Words(name), "")
		if len(pattern) >= shortest {
			pattern = "*" + pattern + "*"
		}
		patterns = append(patterns, pattern)
	}
	return patterns
}

// deliveryOptions are meta keys that a carrier's plugin sets on all of its orders. For a pickup point, the value
// contains one of the fragments.
var deliveryOptions = []struct {
	key       string
	fragments []string
}{
	{"_myparcel_delivery_options", []string{`"pickup"`, `"retail"`}}, // MyParcel
	{"_postnl_delivery_options", []string{`"pickup"`, `"retail"`}},   // PostNL, before 5.0
	{"_shipping_address_type", []string{"dhl"}},                      // Germanized
}

// IsPickupMeta reports whether a meta row of a shipping line records a pickup point.
func IsPickupMeta(key, value string) bool {
	return roleOf(key) == rolePickup && parse.IsSet(parse.Text(value))
}

// HasPickupPoint reports whether a carrier's plugin recorded a pickup point on the order.
func (m Meta) HasPickupPoint() bool {
	for _, row := range m.rows {
		if row.role == rolePickup && parse.IsSet(parse.Text(row.value)) {
			return true
		}
	}
	for _, option := range deliveryOptions {
		value := m.raw(option.key)
		if slices.ContainsFunc(option.fragments, func(part string) bool { return strings.Contains(value, part) }) {
			return true
		}
	}
	return false
}

// trackers are the meta keys in which plugins keep a parcel's tracking number.
var trackers = []struct {
	key string
	// The shipping date is either in dateField, inside the key's serialised value, or in the meta dateKey.
	dateField, dateKey string
}{
	// WooCommerce Shipment Tracking, Advanced Shipment Tracking, and the many services that write to them
	{key: "_wc_shipment_tracking_items", dateField: "date_shipped"},
	{key: "_tracking_number", dateKey: "_date_shipped"},        // Shipment Tracking, older releases
	{key: "_aftership_tracking_items", dateField: "ship_date"}, // AfterShip
	{key: "_aftership_tracking_number"},
	{key: "ywot_tracking_code", dateKey: "ywot_pick_up_date"}, // YITH Order & Shipment Tracking
}

// ShipDates reports whether the order has a tracking number, and returns the shipping dates as they are stored.
func (m Meta) ShipDates() (dates []string, tracked bool) {
	for _, plugin := range trackers {
		if !parse.IsSet(m.text(plugin.key)) {
			continue
		}
		tracked = true
		if plugin.dateField != "" {
			dates = append(dates, serializedValues(m.raw(plugin.key), plugin.dateField)...)
		} else {
			dates = append(dates, m.text(plugin.dateKey))
		}
	}
	return dates, tracked
}
