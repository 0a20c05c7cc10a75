package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/lease"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

func TestOneReplicaIngestsAndTheOldOneIsFencedOff(t *testing.T) {
	t.Parallel()
	a := small(t, kit.MySQLState, orders(3, kit.Order(pat)))
	replicas := []*kit.Instance{a, kit.StartOn(t, a.Shop, a.State, a.Clock), kit.StartOn(t, a.Shop, a.State, a.Clock)}
	claim := func(order ...int) (held []bool) {
		for _, i := range order {
			kit.Must(t, replicas[i].Lease.Claim(t.Context()))
		}
		for _, replica := range replicas {
			held = append(held, strings.Contains(replica.HTTP(http.MethodGet, "/metrics", nil).Body, "goodfaith_ingesting 1"))
		}
		return held
	}
	kit.Equal(t, claim(0, 1, 2), []bool{true, false, false})
	a.Clock.Advance(lease.Term - time.Second)
	kit.Equal(t, claim(2, 1, 0), []bool{true, false, false})
	a.Clock.Advance(lease.Term - time.Second)
	kit.Equal(t, claim(2, 1), []bool{true, false, false})

	// The first has gone quiet, and still believes that it holds the lease when it wakes.
	a.Clock.Advance(time.Second)
	kit.Equal(t, claim(1, 2), []bool{true, true, false})
	a.Change(orders(1, kit.Order(pat)))
	kit.Contains(t, fmt.Sprint(a.Syncer.Sync(a.Lease.Fence(t.Context()), false)), "another replica has taken over")
	a.Do(`{ status { orders } }`).Is(t, `{"status": {"orders": 3}}`)
	kit.Must(t, replicas[1].Syncer.Sync(replicas[1].Lease.Fence(t.Context()), false))
	a.Do(`{ status { orders } }`).Is(t, `{"status": {"orders": 4}}`)
	kit.Equal(t, claim(0), []bool{false, true, false})

	replicas[1].Lease.Job().Wait() // a clean stop
	kit.Equal(t, claim(2, 1), []bool{false, false, true})
}

func TestAReplicaThatFreezesInATransactionDoesNotKeepTheLock(t *testing.T) {
	t.Parallel()
	a := small(t, kit.MySQLState, orders(3, kit.Order(pat)))
	b := kit.StartOn(t, a.Shop, a.State, a.Clock)
	err := a.Store.Update(t.Context(), func(tx store.Tx) error {
		kit.Must(t, b.Lease.Claim(t.Context())) // returns once the server has ended the quiet session
		return tx.PutDocument("late", true)
	})
	late, _ := store.Document[bool](b.Store.View(t.Context()), "late")
	kit.Equal(t, []bool{b.Lease.Held(), err != nil, late}, []bool{true, true, false})
}
