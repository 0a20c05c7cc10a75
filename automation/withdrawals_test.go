package automation_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestAWithdrawalRequestIsATrigger(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		g := kit.Start(t, kit.SQLiteShop(t, storage), kit.SQLiteState)
		g.Sync(func(w *mockshop.Writer) { w.RequestWithdrawal(w.Place(kit.Order("before@example.com")).ID) })
		rule := g.AddRule("WITHDRAWAL_REQUESTED", `order.returnAdvice == "REFUND_AT_ONCE"`,
			`cooldownSeconds: 0, actions: [{flag: {}}]`)
		order := g.Place(kit.Order("pat@example.com"))
		g.Clock.Advance(48 * time.Hour)
		g.Sync(func(w *mockshop.Writer) { w.RequestWithdrawal(order.ID) })
		g.Clock.Advance(time.Hour)
		g.Sync(func(w *mockshop.Writer) { w.SetMeta(order.ID, "_edited", "later") })
		g.FullSync()

		g.Do(`query($id: ID, $order: ID!) { evaluations(ruleId: $id) { nodes { outcome customer { email } } }
			order(id: $order) { withdrawalRequestedAt }
			backtestRule(input: {name: "x", trigger: WITHDRAWAL_REQUESTED, condition: "true",
				actions: [{flag: {}}]}) { matches }
		}`, "id", rule, "order", order.ID).Is(t, `{
			"evaluations": {"nodes": [{"outcome": "FIRED", "customer": {"email": "pat@example.com"}}]},
			"order": {"withdrawalRequestedAt": "2026-12-03T00:00:00Z"}, "backtestRule": {"matches": 2}}`)
	})
}

func TestAWithdrawalRequestIsDatedInAnyLanguage(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		g := kit.Start(t, kit.SQLiteShop(t, storage), kit.SQLiteState)
		order := g.Place(kit.Order("pat@example.com"))
		g.Clock.Advance(2 * day)
		g.Sync(func(w *mockshop.Writer) { w.RequestWithdrawalInGerman(order.ID) })
		g.Clock.Advance(40 * day)
		g.Sync(func(w *mockshop.Writer) { w.Return(order, "") })

		const asked = `query($order: ID!) { order(id: $order) { withdrawalRequestedAt } }`
		g.Do(asked, "order", order.ID).Is(t, `{"order": {"withdrawalRequestedAt": "2026-12-03T00:00:00Z"}}`)

		g.Change(func(w *mockshop.Writer) { w.Exec("DROP TABLE {}wc_admin_notes") })
		g.FullSync()
		kit.Equal(t, g.Do(asked, "order", order.ID).Get("order.withdrawalRequestedAt").IsNull(), false)
	})
}
