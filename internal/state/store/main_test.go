package store_test

import (
	"slices"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

func TestMain(m *testing.M) { kit.Main(m) }

// The ids of customers are hexadecimal.
const ann, bob, cat, dan = "a1", "b2", "c3", "d4"

func at(seconds int) time.Time { return kit.SampleTime.Add(time.Duration(seconds) * time.Second) }

// database is an empty store, with a view of what is committed.
type database struct {
	store.View
	t      *testing.T
	config app.StateConfig
	state  *store.Store
}

// eachDatabase runs a test on SQLite and on MariaDB.
func eachDatabase(t *testing.T, test func(*testing.T, database)) {
	t.Helper()
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		config := kit.NewState(t, kind)
		state := kit.OpenState(t, config)
		test(t, database{state.View(t.Context()), t, config, state})
	})
}

func (d database) write(work func(store.Tx) error) {
	d.t.Helper()
	kit.Must(d.t, d.state.Update(d.t.Context(), work))
}

func mapped[From, To any](values []From, convert func(From) To) (converted []To) {
	for _, value := range values {
		converted = append(converted, convert(value))
	}
	return converted
}

// listing is a table that is read newest first, by a filter.
type listing[Filter, Row any] struct {
	list  func(filter Filter, before int64, limit int) ([]Row, error)
	count func(Filter) (int, error)
	id    func(Row) int64
}

// has checks the ids that a filter picks, in one page and in pages of two, and their count.
func (l listing[Filter, Row]) has(t *testing.T, filter Filter, want ...int64) {
	t.Helper()
	kit.Equal(t, mapped(kit.Checked(l.list(filter, 0, 100))(t), l.id), want)
	kit.Equal(t, kit.Checked(l.count(filter))(t), len(want))
	var before int64
	for page := range slices.Chunk(want, 2) {
		kit.Equal(t, mapped(kit.Checked(l.list(filter, before, 2))(t), l.id), page)
		before = page[len(page)-1]
	}
	kit.Equal(t, len(kit.Checked(l.list(filter, before, 2))(t)), 0)
}
