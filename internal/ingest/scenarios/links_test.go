package scenarios_test

import (
	"fmt"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func stranger(number int) string { return fmt.Sprintf("stranger%d@example.com", number) }

// strangersSharing has seven people order with one thing in common, and the first of them three times. One is then
// blocked, and a newcomer orders in the same way.
func strangersSharing(share func(number int, order *mockshop.Order), then ...situation) situation {
	orderOf := func(number int) mockshop.Order {
		order := kit.LivingAt(stranger(number), fmt.Sprint(30+number, " Holly Grove"))
		order.LastName = fmt.Sprint("Number", number)
		share(number, &order)
		return order
	}
	return func(t *testing.T, g *kit.Instance) {
		g.Sync(func(w *mockshop.Writer) {
			onDays(w, orderOf(0), 70, 50)
			for number := range 7 {
				onDays(w, orderOf(number), 20)
			}
		})
		useTemplates(g, "hold-linked-to-blocked")
		g.Do(`mutation($email: String!) { blockEmail(email: $email) { id } }`, "email", stranger(1))
		newcomer := orderOf(9)
		newcomer.Status = "processing"
		g.Place(newcomer)
		for _, check := range then {
			check(t, g)
		}
		nobodyIsLinked(g)
		rated(g, stranger(0), "55 NORMAL")
	}
}

func noHold(_ *testing.T, g *kit.Instance) { nothingFired(g) }

func atLocker(_ int, order *mockshop.Order) {
	order.ShippingMethod, order.ShippingName = "locker_pickup", "Parcel locker"
	order.Shipping = mockshop.Address{
		Company: "Parcel locker LDS000", Line1: "1 Market Square", Postcode: "LS1 6AA", Country: "US",
	}
}

func from(ip, via string) func(int, *mockshop.Order) {
	return func(_ int, order *mockshop.Order) {
		order.IP, order.UserAgent, order.CreatedVia = ip, "Safari on iPhone", via
	}
}

// linkedWhile checks that an overruling links the strangers, and takes it back.
func linkedWhile(g *kit.Instance, list, entry string) {
	g.T.Helper()
	overrule(g, fmt.Sprintf(`%s: [%q]`, list, entry))
	rated(g, stranger(0), "30 CAUTION")
	overrule(g, list+`: []`)
}

func TestWhatLinksNobody(t *testing.T) {
	t.Parallel()
	runSituations(t, map[string]situation{
		"a parcel locker": strangersSharing(atLocker, noHold, func(t *testing.T, g *kit.Instance) {
			points := g.Do(`{ understanding { pickupPoints { fingerprint orders customers } } }`).
				Get("understanding.pickupPoints")
			points.Get("customers").Is(t, `[8]`)
			g.Customer(stranger(0), `stats { shippingAddresses }`).Get("stats.shippingAddresses").Is(t, `0`)
			linkedWhile(g, "personalValues", points.Get("0.fingerprint").String())
		}),
		"a street whose house numbers are kept apart": strangersSharing(func(number int, order *mockshop.Order) {
			order.Billing = mockshop.Address{
				Line1: "Rua das Palmeiras", City: "Campinas", Postcode: "13010-111", Country: "BR",
			}
			order.Meta = map[string]string{"_billing_number": fmt.Sprint(100 + 37*number)}
		}, noHold),
		"one street in several towns with no postcode": strangersSharing(func(number int, order *mockshop.Order) {
			order.Billing = mockshop.Address{
				Line1: "1 Main Street", City: "Town " + string(rune('A'+number)), Postcode: "00000", Country: "AE",
			}
		}, noHold),
		"the shop's own computer": strangersSharing(from("198.51.100.77", "admin"), noHold),
		"a CDN": strangersSharing(from("172.68.34.10", "checkout"), noHold, func(t *testing.T, g *kit.Instance) {
			g.Do(`{ understanding { networks { name orders } } }`).Get("understanding.networks").
				Is(t, `[{"name": "Cloudflare", "orders": 10}]`)
			linkedWhile(g, "personalNetworks", "cloudflare")
		}),
		"a range that a setting names": strangersSharing(from("198.51.100.77", "checkout"),
			func(t *testing.T, g *kit.Instance) {
				overrule(g, `sharedNetworks: ["198.51.100.0/26"]`)
				rated(g, stranger(0), "30 CAUTION")
				overrule(g, `sharedNetworks: ["198.51.100.64/26"]`)
			}),
		"a phone that the merchant marks as shared": strangersSharing(func(_ int, order *mockshop.Order) {
			order.Phone = "+1 303 555 0110"
		}, func(t *testing.T, g *kit.Instance) {
			phone := g.Customer(stranger(0), `linkedAccounts { evidence { fingerprint } }`).
				Get("linkedAccounts.0.evidence.0.fingerprint").Raw
			change := func(mutation string) {
				g.As("REVIEWER").
					Do(`mutation($f: String!) { `+mutation+`(fingerprint: $f) { sharedValues } sync { orders } }`, "f",
						phone)
			}
			change("markShared")
			change("unmarkShared")
			rated(g, stranger(0), "30 CAUTION")
			change("markShared")
			g.Fail(`mutation { markShared(fingerprint: "00000000000000ff") { sharedValues } }`).
				Is(t, "NOT_FOUND", "fingerprint")
			g.Fail(`mutation { markShared(fingerprint: "a phone") { sharedValues } }`).
				Is(t, "INVALID_INPUT", "fingerprint")
		}),
		"an email that staff give to every caller": func(t *testing.T, g *kit.Instance) {
			const placeholder = "calls@example.com"
			caller := func(number int) mockshop.Order {
				order := kit.LivingAt(placeholder, fmt.Sprint(10+number, " Orchard Lane"))
				order.LastName, order.CreatedVia = fmt.Sprint("Number", number), "admin"
				return order
			}
			g.Sync(func(w *mockshop.Writer) {
				for number := range 12 {
					if order := onDays(w, caller(number), 28-2*number)[0]; number%3 > 0 {
						w.Return(order, "Wrong colour")
					}
				}
				onDays(w, kit.LivingAt(pat, "10 Orchard Lane"), 70, 50, 30)
			})
			g.AddRule("ORDER_ACCEPTED", "true", `actions: [{hold: {}}]`)
			next := caller(20)
			next.Status, next.Lines[0].Cents = "processing", 900_00
			id := g.Place(next).ID
			nothingFired(g)
			rated(g, pat, "55 NORMAL")
			g.Do(`query($id: ID!) { order(id: $id) { customer { id } } understanding { placeholders { email scored } } }`, "id", id).Is(t,
				`{"order": {"customer": null}, "understanding": {"placeholders": [{"email": "calls@example.com", "scored": false}]}}`)
			kit.Contains(t, warningsOf(g), "Placeholder emails")
			overrule(g, fmt.Sprintf(`personalCustomers: [%q]`, g.ID(placeholder)))
			rated(g, pat, "45 CAUTION")
			nothingFired(g)
		},
	})
}

func TestOneAccountLinksItsEmails(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		g := kit.Start(t, kit.SQLiteShop(t, storage), kit.SQLiteState)
		g.Sync(func(w *mockshop.Writer) {
			for number := range 6 {
				order := kit.LivingAt(stranger(number), fmt.Sprint(3+number, " Birch Way"))
				order.Account = 900
				w.Place(order)
			}
		})
		g.Customer(stranger(0), `linkedAccounts { via }`).Get("linkedAccounts.via").Is(t,
			`[["ACCOUNT"], ["ACCOUNT"], ["ACCOUNT"], ["ACCOUNT"], ["ACCOUNT"]]`)
	})
}

func TestUTF8InLatin1ColumnsIsReadRightly(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		g := kit.Start(t, kit.EmptyShop(t, storage), kit.SQLiteState)
		table, columns := "wc_order_addresses", []string{"last_name", "address_1"}
		if storage == models.StoragePosts {
			table, columns = "postmeta", []string{"meta_value"}
		}
		g.Sync(func(w *mockshop.Writer) {
			w.Exec("DELETE FROM {}" + table)
			garbled := kit.LivingAt(pat, "Große Straße 5")
			garbled.LastName = "Müller"
			w.Place(garbled)
			for _, column := range columns {
				w.Exec("UPDATE {}" + table + " SET " + column + " = CONVERT(BINARY " + column + " USING latin1)")
			}
			w.Place(kit.LivingAt(sam, "Grosse Strasse 5"))
			w.Exec("ALTER TABLE {}" + table + " CONVERT TO CHARACTER SET latin1")
		})
		g.Do(`{ customers(filter: {search: "müller"}) { nodes { name linkedAccounts { customer { email } } } } }`).
			Get("customers.nodes").Is(t,
			`[{"name": "Pat Müller", "linkedAccounts": [{"customer": {"email": "sam@example.com"}}]}]`)
	})
}
