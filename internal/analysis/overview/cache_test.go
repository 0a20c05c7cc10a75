package overview_test

import (
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/overview"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/store/storetest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// largeShop has one order, and counts enough of them for the background job to take it on.
func largeShop(t *testing.T) *ledger.Ledger {
	t.Helper()
	l := ledger.New(storetest.Open(t), clock.System{}, ledger.InTurn())
	kit.Must(t, l.Update(t.Context(), func(c *ledger.Change) error {
		c.Progress.ImportedAt, c.Progress.Orders = c.Now, 100_000
		return c.ImportOrders(store.Pack([]*models.Order{{ID: 1, CustomerID: "ab", Status: models.StatusCompleted, CreatedAt: c.Now}}))
	}))
	return l
}

func TestTheRenewalStopsGivingWayOnceAReportWaitsForIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var keeper *overview.Cache
		var reporting sync.WaitGroup
		var snapshot *overview.Snapshot
		var err error
		pauses := 0
		keeper = overview.NewCache(largeShop(t), func() bool {
			if pauses++; pauses == 1 {
				reporting.Go(func() { snapshot, err = keeper.Current(t.Context()) })
				synctest.Wait()
			}
			return true
		})
		kit.Must(t, keeper.Job().Run(t.Context()))
		reporting.Wait()
		kit.Must(t, err)
		kit.Equal(t, pauses, 1)
		kit.Equal(t, snapshot.Days[time.Now().UTC().Format(time.DateOnly)].Orders, 1)
	})
}
