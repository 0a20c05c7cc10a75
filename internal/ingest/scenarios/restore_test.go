package scenarios_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestARestoredShopIsReportedAndComparedAtOnce(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		g := kit.Start(t, kit.SQLiteShop(t, storage), kit.SQLiteState)
		g.Sync(kit.Orders(1, kit.OrderIn("processing", pat)))
		restore := g.Shop.Backup(t)
		g.Clock.Advance(3 * time.Hour)
		g.Sync(kit.Orders(2, kit.Order(sam)), func(w *mockshop.Writer) { w.SetStatus(1, "completed", "") })
		for range 2 {
			g.Clock.Advance(3 * time.Hour)
			g.Sync()
		}

		restore()
		g.Sync()
		g.Do(`{ orders { nodes { status } } }`).Get("orders.nodes.status").Is(t, `["processing"]`)
		g.Clock.Advance(72*time.Hour - time.Second)
		kit.Contains(t, warningsOf(g), "gone back in time")
		g.Clock.Advance(time.Second)
		kit.Lacks(t, warningsOf(g), "gone back in time")
	})
}

func TestDeletingTheNewestOrdersIsNotARestore(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(2, kit.Order(pat)), kit.Orders(2, kit.OrderIn("pending", sam)))
	g.Sync(func(w *mockshop.Writer) {
		for _, id := range []int64{2, 3, 4} {
			w.Delete(id)
		}
	})
	kit.Equal(t, warningsOf(g), "[]")
}
