package ledger_test

import (
	"fmt"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestScoresChangeWithTimeAlone(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, func(w *mockshop.Writer) {
		for i := range 3 {
			order := kit.Order(pat)
			order.Shipping = mockshop.Address{Line1: fmt.Sprint(i, " Elm St"), Postcode: "78701"}
			w.Place(order)
		}
	})
	for _, step := range []struct {
		wait  time.Duration
		codes string
	}{
		{30 * day, `["CLEAN_ORDERS", "ADDRESS_DIVERSITY", "ADDRESS_VELOCITY"]`},
		{time.Second, `["CLEAN_ORDERS", "ADDRESS_DIVERSITY"]`},
		{60*day - 2*time.Second, `["CLEAN_ORDERS", "ADDRESS_DIVERSITY"]`},
		{time.Second, `["CLEAN_ORDERS", "ADDRESS_DIVERSITY", "LOYALTY"]`},
	} {
		g.Clock.Advance(step.wait)
		kit.Must(t, g.Ledger.RescoreDue(t.Context()))
		g.Customer(pat, `signals { code }`).Get("signals.code").Is(t, step.codes)
	}
	g.Customer(pat, `scoreHistory(first: 1) { nodes { cause signals { code before after } } }`).Get("scoreHistory.nodes").Is(t,
		`[{"cause": "TIME", "signals": [{"code": "LOYALTY", "before": 0, "after": 5}]}]`)
}

func TestRecalculatingReadsTheShopAgain(t *testing.T) {
	t.Parallel()
	var refund int64
	g := kit.StartSmall(t, kit.SQLiteState, func(w *mockshop.Writer) { refund = w.Refund(kit.PlaceMany(w, 3, kit.Order(pat))[0], 5_00, "") })
	g.Change(func(w *mockshop.Writer) { w.Delete(refund) })
	g.Customer(pat, "score").Is(t, `{"score": 40}`)
	g.Do(`mutation($id: ID!) { recalculateCustomer(id: $id) { score } }`, "id", g.ID(pat)).Get("recalculateCustomer").Is(t, `{"score": 55}`)
}
