package e2e

import (
	"net/http"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestBlocksAndRefusalsInTheConsole(t *testing.T) {
	t.Parallel()
	home := livingAt(pat, "1 Elm St")
	g := small(t, kit.SQLiteState, orders(1, home), orders(1, livingAt(sam, "1 Elm St")))
	reviewer, profile := signIn(g.As("REVIEWER")), "/customers/"+g.ID(pat)
	kit.Contains(t, reviewer.page(profile), "also used by", sam)
	kit.Contains(t, reviewer.post("/blocks/preview", "id", g.ID(pat)).Body, "also used by", sam)
	reviewer.do("/customers", "action", "block", "id", g.ID(pat), "also", "ADDRESS")
	kit.Contains(t, reviewer.page(profile), "their addresses")

	try := func() kit.Value {
		billing := map[string]any{
			"name": markup, "line1": home.Billing.Line1, "city": home.Billing.City,
			"postcode": home.Billing.Postcode, "country": home.Billing.Country,
		}
		return g.Do(`mutation($at: AddressInput) {
			checkCheckout(input: {email: "new@example.com", ip: "203.0.113.9", billing: $at}) { allowed reference }
		}`, "at", billing).Get("checkCheckout")
	}
	reference := try().Get("reference").String()
	listed := reviewer.page("/refusals?search=" + reference)
	kit.Contains(t, listed, "The address is blocked", "new@example.com", "&lt;img src=x&gt;")
	kit.Lacks(t, listed, "<img src=x")
	kit.Contains(t, reviewer.page(profile+"/timeline"), "/refusals?search="+reference)
	reviewer.do("/refusals/" + reference + "/let-through")
	kit.Equal(t, try().Get("allowed").True(), true)

	reviewer.do("/blocks", "kind", "PHONE", "value", "+1 217 555 0134", "until", "2031-05-06")
	reviewer.post("/blocks/import", "kind", "EMAIL_DOMAIN", "text", "spam.example\njunk.example")
	kit.Contains(t, reviewer.page("/blocks"), "+12175550134", "6 May 2031", "junk.example", "1 email let through")
	kit.Contains(t, reviewer.page("/downloads/blocks.csv"), "PHONE,'+12175550134", "ADDRESS,,"+pat)
	kit.Equal(t, reviewer.post("/blocks", "kind", "PHONE", "value", "12").Status, http.StatusBadRequest)
	misdated := reviewer.post("/blocks", "kind", "PHONE", "value", "+1 217 555 0199", "until", "next May")
	kit.Equal(t, misdated.Status, http.StatusBadRequest)
	reviewer.do("/blocks/2/remove")
	kit.Lacks(t, reviewer.page("/blocks?kind=PHONE"), "+12175550134<")

	admin := signIn(g.Client)
	admin.do("/coupons", "add", "Welcome")
	admin.do("/coupons", "add", "hello")
	admin.do("/coupons", "remove", "hello")
	g.Do(`{ settings { coupons { oncePerPerson } } }`).Is(t,
		`{"settings": {"coupons": {"oncePerPerson": ["welcome"]}}}`)
}
