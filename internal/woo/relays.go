package woo

import (
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
)

// relayDomains are parts of the addresses that marketplaces give a seller in place of the buyer's own.
var relayDomains = []string{
	"@marketplace.amazon.", "@m.marketplace.amazon.", "@members.ebay.", "@convos.etsy.com", "@relay.walmart.com",
	"@allegromail.", "@verkopen.bol.com", ".mirakl.net", "@kaufland-marktplatz.de", "@mail.mercadolibre.com",
}

func isRelayEmail(email string) bool {
	domain := strings.ToLower(email[max(0, strings.LastIndexByte(email, '@')):])
	return slices.ContainsFunc(relayDomains, func(relay string) bool { return strings.Contains(domain, relay) })
}

// hubs are the warehouses from which eBay sends parcels on to buyers abroad: a postcode and a word of the street.
var hubs = []struct{ postcode, word string }{
	{"41018", "exchange"}, {"41025", "exchange"}, // Erlanger, Kentucky
	{"60139", "internationale"},          // Glendale Heights, Illinois
	{"WS13", "fradley"}, {"WS13", "gsp"}, // Lichfield
}

func isHub(address identity.Address) bool {
	for _, hub := range hubs {
		if strings.HasPrefix(strings.ToUpper(address.Postcode), hub.postcode) &&
			slices.Contains(identity.Words(address.Line1+" "+address.Line2), hub.word) {
			return true
		}
	}
	return false
}
