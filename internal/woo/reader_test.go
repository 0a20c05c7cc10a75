package woo_test

import (
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

const day = 24 * time.Hour

var (
	hasher = identity.NewHasher(secret.Generate())
	now    = testkit.SampleTime
	placed = now.Add(-30 * day)
)

type meta = map[string]string

// shop is a mock shop with its reader.
type shop struct {
	*testkit.Shop
	t      *testing.T
	reader *woo.Reader
}

func newShop(t *testing.T, mock *testkit.Shop) shop {
	t.Helper()
	reader, err := mock.Open(t).Inspect(t.Context())
	testkit.Must(t, err)
	reader.Now = now
	return shop{mock, t, reader}
}

func onBothStorages(t *testing.T, test func(t *testing.T, s shop)) {
	t.Helper()
	for _, storage := range testkit.Storages {
		t.Run(string(storage), func(t *testing.T) { test(t, newShop(t, testkit.SQLiteShop(t, storage))) })
	}
}

func (s shop) write(work func(*mockshop.Writer)) {
	s.t.Helper()
	s.Change(s.t, placed, work)
}

// place writes an order, as one of 100.00 from pat@example.com where it does not say otherwise.
func place(w *mockshop.Writer, order mockshop.Order) *mockshop.Order {
	usual := testkit.Order("pat@example.com")
	if order.Email == "" {
		order.Email = usual.Email
	}
	if order.Lines == nil {
		order.Lines = usual.Lines
	}
	return w.Place(order)
}

// read gives all orders by their ids, having checked that a scan and a read by id agree.
func (s shop) read() map[int64]*models.Order {
	s.t.Helper()
	var scanned []*models.Order
	for page, err := range s.reader.Scan(s.t.Context(), hasher, woo.ScanOptions{TempDir: s.t.TempDir()}) {
		testkit.Must(s.t, err)
		scanned = append(scanned, page.Orders...)
	}
	orders := map[int64]*models.Order{}
	var ids []int64
	for _, order := range scanned {
		orders[order.ID], ids = order, append(ids, order.ID)
	}
	same(s.t, "the orders by id", s.byID(ids...), scanned)
	return orders
}

func (s shop) byID(ids ...int64) []*models.Order {
	s.t.Helper()
	orders, err := s.reader.Orders(s.t.Context(), hasher, slices.Clone(ids))
	testkit.Must(s.t, err)
	return orders
}

func same[Value any](t *testing.T, what string, got, want Value) {
	t.Helper()
	if difference := cmp.Diff(want, got); difference != "" {
		t.Errorf("%s (-want +got):\n%s", what, difference)
	}
}

// example is an order, and one thing that must be read from it.
type example[Value any] struct {
	order mockshop.Order
	want  Value
}

func checkExamples[Value any](t *testing.T, get func(*models.Order) Value, examples map[string]example[Value]) {
	t.Helper()
	onBothStorages(t, func(t *testing.T, s shop) {
		ids := map[string]int64{}
		s.write(func(w *mockshop.Writer) {
			for name, example := range examples {
				ids[name] = place(w, example.order).ID
			}
		})
		orders := s.read()
		for name, example := range examples {
			same(t, name, get(orders[ids[name]]), example.want)
		}
	})
}
