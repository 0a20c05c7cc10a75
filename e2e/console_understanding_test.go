package e2e

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestOverrulingInTheConsole(t *testing.T) {
	t.Parallel()
	delivered := livingAt(pat, "1 Elm St")
	delivered.Status = "delivered"
	g := small(t, kit.SQLiteState, orders(3, delivered), orders(3, livingAt(sam, "1 Elm St")))
	admin := signIn(g.Client)
	kit.Contains(t, admin.page("/understanding"), "delivered", "As worked out: Sent")

	change := []string{"setting", "statuses", "status", "delivered", "value", "UNPAID"}
	preview := admin.post("/understanding/review", change...)
	kit.Contains(t, preview.Body, "Read “delivered” as unpaid", "1 score would change")
	g.Customer(pat, `scored`).Is(t, `{"scored": true}`)
	admin.do("/understanding", change...)
	g.Sync()
	g.Customer(pat, `scored`).Is(t, `{"scored": false}`)
	admin.do("/understanding", "setting", "statuses", "status", "delivered", "value", "")
	g.Sync()
	g.Customer(pat, `scored`).Is(t, `{"scored": true}`)

	admin.do("/understanding", "addTo", "storeCredit", "value", "credit-*")
	admin.do("/understanding", "addTo", "storeCredit", "value", "gift")
	admin.do("/understanding", "removeFrom", "storeCredit", "value", "credit-*")
	g.Do(`{ settings { understanding { storeCredit } } }`).
		Is(t, `{"settings": {"understanding": {"storeCredit": ["gift"]}}}`)
	refused := admin.post("/understanding", "addTo", "sharedNetworks", "value", "the office")
	kit.Equal(t, refused.Status, http.StatusBadRequest)

	reviewer := signIn(g.As("REVIEWER"))
	mark := regexp.MustCompile(`/shared/\w+/mark`).FindString(reviewer.page("/customers/" + g.ID(pat) + "/links"))
	reviewer.do(mark)
	g.Sync()
	g.Customer(pat, `linkedAccounts { since }`).Is(t, `{"linkedAccounts": []}`)
	kit.Contains(t, reviewer.page("/understanding"), "address", "Let it link again")
	reviewer.do(strings.Replace(mark, "/mark", "/unmark", 1))
	g.Sync()
	g.Customer(pat, `linkedAccounts { customer { email } }`).
		Is(t, `{"linkedAccounts": [{"customer": {"email": "`+sam+`"}}]}`)
}
