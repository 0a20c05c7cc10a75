package console_test

import (
	"net/http"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestBlocksAndRefusalsInTheConsole(t *testing.T) {
	t.Parallel()
	home := kit.LivingAt(pat, "1 Elm St")
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, home), kit.Orders(1, kit.LivingAt(sam, "1 Elm St")))
	reviewer, profile := kit.SignIn(g.As("REVIEWER")), "/customers/"+g.ID(pat)
	kit.Contains(t, reviewer.Page(profile), "also used by", sam)
	kit.Contains(t, reviewer.Post("/blocks/preview", "id", g.ID(pat)).Body, "also used by", sam)
	reviewer.Submit("/customers", "action", "block", "id", g.ID(pat), "also", "ADDRESS")
	kit.Contains(t, reviewer.Page(profile), "their addresses")

	try := func() kit.Value {
		billing := map[string]any{
			"name": kit.Markup, "line1": home.Billing.Line1, "city": home.Billing.City,
			"postcode": home.Billing.Postcode, "country": home.Billing.Country,
		}
		return g.Do(`mutation($at: AddressInput) {
			checkCheckout(input: {email: "new@example.com", ip: "203.0.113.9", billing: $at}) { allowed reference }
		}`, "at", billing).Get("checkCheckout")
	}
	reference := try().Get("reference").String()
	listed := reviewer.Page("/refusals?search=" + reference)
	kit.Contains(t, listed, "The address is blocked", "new@example.com", "&lt;img src=x&gt;")
	kit.Lacks(t, listed, "<img src=x")
	kit.Contains(t, reviewer.Page(profile+"/timeline"), "/refusals?search="+reference)
	reviewer.Submit("/refusals/" + reference + "/let-through")
	kit.Equal(t, try().Get("allowed").True(), true)

	reviewer.Submit("/blocks", "kind", "PHONE", "value", "+1 217 555 0134", "until", "2031-05-06")
	reviewer.Post("/blocks/import", "kind", "EMAIL_DOMAIN", "text", "spam.example\njunk.example")
	kit.Contains(t, reviewer.Page("/blocks"), "+12175550134", "6 May 2031", "junk.example", "1 email let through")
	kit.Contains(t, reviewer.Page("/downloads/blocks.csv"), "PHONE,'+12175550134", "ADDRESS,,"+pat)
	kit.Equal(t, reviewer.Post("/blocks", "kind", "PHONE", "value", "12").Status, http.StatusBadRequest)
	misdated := reviewer.Post("/blocks", "kind", "PHONE", "value", "+1 217 555 0199", "until", "next May")
	kit.Equal(t, misdated.Status, http.StatusBadRequest)
	agree(reviewer, reviewer.Post("/blocks/2/remove"))
	kit.Lacks(t, reviewer.Page("/blocks?kind=PHONE"), "+12175550134<")

	admin := kit.SignIn(g.Client)
	admin.Submit("/coupons", "add", "Welcome")
	admin.Submit("/coupons", "add", "hello")
	admin.Submit("/coupons", "remove", "hello")
	g.Do(`{ settings { coupons { oncePerPerson } } }`).Is(t,
		`{"settings": {"coupons": {"oncePerPerson": ["welcome"]}}}`)
}
