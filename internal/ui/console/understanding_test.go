package console_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestOverrulingInTheConsole(t *testing.T) {
	t.Parallel()
	delivered := kit.LivingAt(pat, "1 Elm St")
	delivered.Status = "delivered"
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(3, delivered), kit.Orders(3, kit.LivingAt(sam, "1 Elm St")))
	admin := kit.SignIn(g.Client)
	kit.Contains(t, admin.Page("/understanding"), "delivered", "As worked out: Sent")

	change := []string{"setting", "statuses", "status", "delivered", "value", "UNPAID"}
	preview := admin.Post("/understanding/review", change...)
	kit.Contains(t, preview.Body, "Read “delivered” as unpaid", "1 score would change")
	g.Customer(pat, `scored`).Is(t, `{"scored": true}`)
	admin.Submit("/understanding", change...)
	g.Sync()
	g.Customer(pat, `scored`).Is(t, `{"scored": false}`)
	admin.Submit("/understanding", "setting", "statuses", "status", "delivered", "value", "")
	g.Sync()
	g.Customer(pat, `scored`).Is(t, `{"scored": true}`)

	admin.Submit("/understanding", "addTo", "storeCredit", "value", "credit-*")
	admin.Submit("/understanding", "addTo", "storeCredit", "value", "gift")
	admin.Submit("/understanding", "removeFrom", "storeCredit", "value", "credit-*")
	g.Do(`{ settings { understanding { storeCredit } } }`).
		Is(t, `{"settings": {"understanding": {"storeCredit": ["gift"]}}}`)
	refused := admin.Post("/understanding", "addTo", "sharedNetworks", "value", "the office")
	kit.Equal(t, refused.Status, http.StatusBadRequest)

	reviewer := kit.SignIn(g.As("REVIEWER"))
	mark := regexp.MustCompile(`/shared/\w+/mark`).FindString(reviewer.Page("/customers/" + g.ID(pat) + "/links"))
	reviewer.Submit(mark)
	g.Sync()
	g.Customer(pat, `linkedAccounts { since }`).Is(t, `{"linkedAccounts": []}`)
	kit.Contains(t, reviewer.Page("/understanding"), "address", "Let it link again")
	reviewer.Submit(strings.Replace(mark, "/mark", "/unmark", 1))
	g.Sync()
	g.Customer(pat, `linkedAccounts { customer { email } }`).
		Is(t, `{"linkedAccounts": [{"customer": {"email": "`+sam+`"}}]}`)
}
