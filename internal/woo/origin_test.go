package woo_test

import (
	"net/netip"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func marked(key, value string) mockshop.Order { return mockshop.Order{Meta: meta{key: value}} }

func TestOrigins(t *testing.T) {
	relayed := mockshop.Order{Shopper: mockshop.Shopper{Email: "x1y2@marketplace.amazon.de"}, CreatedVia: "rest-api"}
	early := mockshop.Order{Meta: meta{"_subscription_renewal": "7", "_subscription_renewal_early": "7"}}
	examples := map[string]example[models.Origin]{
		"a renewal's meta":       {marked("_subscription_renewal", "7"), models.OriginSubscription},
		"a renewal asked for":    {early, models.OriginShopper},
		"a till's meta":          {marked("_pos", "1"), models.OriginTill},
		"a till's meta, not set": {marked("_pos", "0"), models.OriginShopper},
		"an importer's meta":     {marked("_wt_import_key", "12"), models.OriginImport},
		"a relay's email":        {relayed, models.OriginMarketplace},
	}
	for origin, names := range map[models.Origin][]string{
		models.OriginShopper:      {"checkout", "store-api", "amazon-pay-checkout", "dokan"},
		models.OriginStaff:        {"admin"},
		models.OriginTill:         {"pos-rest-api", "woocommerce-pos"},
		models.OriginAPI:          {"rest-api"},
		models.OriginImport:       {"wp-all-import", "Cart2Cart"},
		models.OriginSubscription: {"subscription"},
		models.OriginMarketplace:  {"ebay", "amazon"},
	} {
		for _, via := range names {
			examples[via] = example[models.Origin]{mockshop.Order{CreatedVia: via}, origin}
		}
	}
	checkExamples(t, func(o *models.Order) models.Origin { return o.Traces.Origin }, examples)
}

func TestAnAccountStandsForAShopperButNotForStaff(t *testing.T) {
	onBothStorages(t, func(t *testing.T, s shop) {
		var shopper, manager, guest int64
		s.write(func(w *mockshop.Writer) {
			w.SetRole(7, "customer")
			w.SetRole(8, "shop_manager")
			shopper = place(w, mockshop.Order{Account: 7}).ID
			manager = place(w, mockshop.Order{Account: 8}).ID
			guest = place(w, mockshop.Order{}).ID
		})
		orders := s.read()
		same(t, "the shopper's", orders[shopper].Fingerprints.Account, hasher.Account(7))
		same(t, "the manager's", orders[manager].Fingerprints.Account, 0)
		same(t, "the guest's", orders[guest].Fingerprints.Account, 0)
		same(t, "the manager's origin", orders[manager].Traces.Origin, models.OriginStaff)

		s.write(func(w *mockshop.Writer) { w.Exec("DROP TABLE {}usermeta") })
		same(t, "with no table of roles", s.read()[manager].Traces.Origin, models.OriginShopper)
	})
}

func TestNetworks(t *testing.T) {
	onBothStorages(t, func(t *testing.T, s shop) {
		s.reader.SharedRanges = []netip.Prefix{netip.MustParsePrefix("198.51.100.64/26")}
		want := map[int64]string{}
		s.write(func(w *mockshop.Writer) {
			for ip, network := range map[string]string{
				"172.68.34.10": "Cloudflare", "2606:4700::1": "Cloudflare", "::ffff:151.101.1.1": "Fastly",
				"172.225.8.1": "iCloud Private Relay", "198.51.100.77": "198.51.100.64/26", "198.51.100.7": "", "?": "",
			} {
				want[place(w, mockshop.Order{Shopper: mockshop.Shopper{IP: ip}}).ID] = network
			}
		})
		for id, order := range s.read() {
			same(t, "the network", order.Traces.Network, want[id])
		}
	})
}
