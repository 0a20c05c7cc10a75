package e2e

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// trade is a stream of orders and refunds, with the actions that rules owe for them.
type trade struct {
	*rand.Rand
	shop           *kit.Shop
	kept           []*mockshop.Order
	toHold, toTell []int64
}

func (s *trade) step(t *testing.T) {
	t.Helper()
	s.shop.Change(t, time.Now(), func(w *mockshop.Writer) {
		order := livingAt(fmt.Sprintf("p%d@example.com", s.IntN(30)), fmt.Sprint(s.IntN(200), " Elm St"))
		switch kind := s.IntN(5); {
		case kind == 0:
			order.Status = "processing"
			s.toHold = append(s.toHold, w.Place(order).ID)
		case kind < 3 && len(s.kept) > 0:
			w.Return(s.kept[0], "")
			s.toTell, s.kept = append(s.toTell, s.kept[0].ID), s.kept[1:]
		default:
			s.kept = append(s.kept, w.Place(order))
		}
	})
}

// fillDisk makes the server's writes fail until the function that it gives is called. It fills the disk for real only
// in the folder that GOODFAITH_TEST_SMALL_DISK names.
func fillDisk(t *testing.T, server *kit.Server) (free func()) {
	t.Helper()
	if dir := os.Getenv("GOODFAITH_TEST_SMALL_DISK"); dir != "" {
		ballast, err := os.CreateTemp(dir, "ballast")
		for kit.Must(t, err); err == nil; {
			_, err = ballast.Write(make([]byte, 4096))
		}
		return func() { kit.Must(t, errors.Join(ballast.Close(), os.Remove(ballast.Name()))) }
	}
	limit := func(bytes uint64) {
		kit.Must(t, unix.Prlimit(server.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: bytes, Max: unix.RLIM_INFINITY}, nil))
	}
	limit(1)
	return func() { limit(unix.RLIM_INFINITY) }
}

// GOODFAITH_TEST_KILLS makes this a longer run.
func TestNothingIsLostUnderFaults(t *testing.T) {
	t.Parallel()
	binary := kit.Build(t)
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		kills, _ := strconv.Atoi(cmp.Or(os.Getenv("GOODFAITH_TEST_KILLS"), "5"))
		database := kit.OwnMariaDB(t)
		s, state := &trade{Rand: rand.New(rand.NewPCG(7, uint64(kills))), shop: kit.EmptyShopIn(t, database.NewDatabase(t), models.StorageHPOS)}, kit.NewState(t, kind)
		if dir := os.Getenv("GOODFAITH_TEST_SMALL_DISK"); dir != "" && kind == kit.SQLiteState {
			state.DataDir = filepath.Join(dir, secret.RandomHex(4))
		}
		hook := newMoodyReceiver(t)
		rest := s.shop.ServeREST(t, clock.System{})
		start := func() *kit.Server {
			return kit.Serve(t, binary, s.shop.DSN, state, "--poll-interval", "50ms", "--shop-url", rest, "--shop-key", mockshop.RESTKey, "--shop-secret", mockshop.RESTSecret)
		}
		server := start()
		server.Do(`mutation { sync { orders } }`)
		endpoint, _ := addEndpoint(server.Client, hook.URL, "")
		addRule(server.Client, "ORDER_REFUNDED", "true", `actions: [{webhook: {endpointId: `+endpoint+`}}]`)
		addRule(server.Client, "ORDER_PLACED", `order.status == "processing"`, `actions: [{hold: {}}], hourlyLimit: 10000`)

		for round := range kills {
			// A killed replica's lease outlives it, so this stands in for its polls.
			syncing := func() { server.Try(`mutation { sync { orders } }`) }
			for step := range 10 + s.IntN(20) {
				if s.step(t); step%6 == 0 {
					syncing()
				}
			}
			switch {
			case round%10 == 1:
				database.Kill()
				syncing()
				kit.Must(t, database.Start())
			case round%10 == 2 && kind == kit.SQLiteState:
				free := fillDisk(t, server)
				for server.Try(`mutation { sync { orders } }`).Get("errors").IsNull() {
					s.step(t)
				}
				s.step(t)
				free()
				server.Do(`mutation { sync { orders } }`)
			}
			for range s.IntN(8) {
				s.step(t)
			}
			server.Kill()
			server = start()
		}
		server.Do(`mutation { sync { orders } }`)
		kit.Must(t, server.Stop())

		// The retries that are left would take hours, so an instance with a clock to move does them.
		hook.healthy.Store(true)
		now := clock.NewManual(time.Now())
		g := kit.StartOn(t, s.shop, state, now, kit.Loopback, kit.WithREST(t, s.shop.ServeREST(t, now), mockshop.RESTKey))
		for range 5 {
			now.Advance(time.Hour)
			g.Deliver()
			g.Sync()
		}
		fresh := kit.StartOn(t, s.shop, kit.NewState(t, kit.SQLiteState), now)
		fresh.Sync()
		kit.Equal(t, g.Do(everything), fresh.Do(everything))
		kit.Equal(t, hook.orders(), s.toTell)
		for _, id := range s.toHold {
			notes := slices.DeleteFunc(s.shop.Notes(t, id), func(note string) bool { return !strings.Contains(note, "Held by Goodfaith") })
			kit.Equal(t, []any{s.shop.Status(t, id), len(notes)}, []any{"on-hold", 1})
		}
		t.Logf("%d kills, %d holds, %d refunds told of in %d attempts", kills, len(s.toHold), len(s.toTell), len(hook.All()))
	})
}

// moodyReceiver fails and hangs until it is healthy.
type moodyReceiver struct {
	*kit.Receiver
	healthy atomic.Bool
	taken   sync.Map // of webhook ids
}

func newMoodyReceiver(t *testing.T) *moodyReceiver {
	t.Helper()
	r := &moodyReceiver{}
	var calls atomic.Int64
	r.Receiver = kit.NewReceiver(t, func(w http.ResponseWriter, request *http.Request) {
		switch call := calls.Add(1); {
		case !r.healthy.Load() && call%5 == 0:
			w.WriteHeader(http.StatusBadGateway)
		case !r.healthy.Load() && call%23 == 0:
			<-request.Context().Done()
		default:
			r.taken.Store(request.Header.Get("Webhook-Id"), true)
		}
	})
	return r
}

// orders lists the order of each distinct message that was taken.
func (r *moodyReceiver) orders() (ids []int64) {
	for _, delivery := range r.All() {
		if _, taken := r.taken.LoadAndDelete(delivery.Header.Get("Webhook-Id")); taken {
			var payload struct {
				Data struct {
					Order struct {
						ID int64 `json:"id,string"`
					} `json:"order"`
				} `json:"data"`
			}
			_ = json.Unmarshal([]byte(delivery.Body), &payload) // a bad payload shows as order 0
			ids = append(ids, payload.Data.Order.ID)
		}
	}
	slices.Sort(ids)
	return ids
}

// This waits out a lease on the real clock, so it is part of the longer run only.
func TestAFrozenProcessIsTakenOverFrom(t *testing.T) {
	if os.Getenv("GOODFAITH_TEST_KILLS") == "" {
		t.Skip("set GOODFAITH_TEST_KILLS to run it")
	}
	t.Parallel()
	binary := kit.Build(t)
	for _, signal := range []unix.Signal{unix.SIGSTOP, unix.SIGKILL} {
		shop, state := kit.SampleShop(t, models.StorageHPOS), kit.NewState(t, kit.MySQLState)
		first := kit.Serve(t, binary, shop.DSN, state)
		first.AwaitLog("ingesting=true")
		second := kit.Serve(t, binary, shop.DSN, state)
		second.Do(`mutation { sync { orders } }`)
		kit.Must(t, first.Process.Signal(signal))
		stopped := time.Now()
		shop.Change(t, stopped, returner(kit.Order(pat)))
		changes := subscribe(t, second.Client, `subscription { scoreChanged { customer { email } } }`)
		second.AwaitLog("ingesting=true")
		t.Logf("%v: taken over after %v", signal, time.Since(stopped))
		for !strings.Contains(kit.Receive(t, changes).String(), pat) {
			continue
		}
		if signal == unix.SIGSTOP {
			kit.Must(t, first.Process.Signal(unix.SIGCONT))
			first.AwaitLog("ingesting=false")
		}
		kit.Must(t, second.Stop())
	}
}
