package woo

import (
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
)

// pickupNames are what carriers call their lockers and counters, folded. They are safe to look for in an address.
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

// pickupPhrases has the rest of each name under its first word. A name's words may also be run together.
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

type delivery int

const (
	deliveryUnknown delivery = iota
	deliveryToHome
	deliveryToPickup
)

// deliveries knows a shipping line by its method's id and its name. A carrier's name alone says nothing, since most
// carriers do both. WooCommerce's own ids are local_pickup and pickup_location.
var deliveries = newNames([]named[delivery]{
	{deliveryToHome, []string{
		"home", "*homedelivery*", "door", "doorstep", "domicile", "domicilio", "*haustur*", "*hauszustellung*",
		"*thuis*", "*hemleverans*", "*hjemlevering*", "*kotiin*", "*dodomu*", "*naadresu*", "*hazhoz*",
	}},
	{deliveryToPickup, append(anywhere(pickupNames),
		"*pickup*", "locker", "lockers", "relais", "relay", "collect", "collection", "*abholung*", "afhalen", "ophalen",
		"retrait", "recogida", "retirada", "ritiro", "ombud", "*odbiorosobisty*", "*osobniodber*", "*самовывоз*",
	)},
})

// anywhere makes patterns of names. A short one stays a whole word, or it would turn up by chance.
func anywhere(names []string) (patterns []string) {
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

// pickupMark is meta that a carrier's plugin puts on all its orders, with what it holds on those for a pickup point.
type pickupMark struct {
	key   string
	parts []string
}

func (m pickupMark) metaKeys() []string { return []string{m.key} }

var pickupMarks = []pickupMark{
	{"_myparcel_delivery_options", []string{`"pickup"`, `"retail"`}}, // MyParcel
	{"_postnl_delivery_options", []string{`"pickup"`, `"retail"`}},   // PostNL, before 5.0
	{"_shipping_address_type", []string{"dhl"}},                      // Germanized
}
