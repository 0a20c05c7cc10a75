package e2e

import (
	"fmt"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestAnIdlePollReadsNoMoreOfALargerShop(t *testing.T) {
	t.Parallel()
	const step = 10_000
	database := kit.OwnMariaDB(t) // rows are counted for the whole server
	for storage, insert := range map[models.Storage]string{
		models.StorageHPOS: "INSERT INTO {}wc_orders (id, type, status, date_updated_gmt) SELECT seq, 'shop_order', 'wc-completed', '2020-01-01' + INTERVAL seq SECOND",
		models.StoragePosts: "INSERT INTO {}posts (ID, post_type, post_status, post_modified_gmt) " +
			"SELECT seq, 'shop_order', 'wc-completed', '2020-01-01' + INTERVAL seq SECOND",
	} {
		shop := kit.EmptyShopIn(t, database.NewDatabase(t), storage)
		var read []int
		for _, from := range []int{step, 2 * step} {
			shop.Change(t, kit.SampleTime, func(w *mockshop.Writer) { w.Exec(fmt.Sprintf("%s FROM seq_%d_to_%d", insert, from, from+step-1)) })
			poll := kit.IdlePoller(t, shop.Open(t), kit.SampleTime.Add(365*day))
			read = append(read, kit.RowsRead(t, shop.DB, poll))
		}
		if read[0] == 0 || read[1] > read[0]+step/100 {
			t.Errorf("%s: a poll read %d rows, and %d after %d more orders", storage, read[0], read[1], step)
		}
	}
}
