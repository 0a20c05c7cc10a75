package ledger_test

import (
	"slices"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The ids of customers are hexadecimal.
const ann, bob = "a1", "b2"

var robin = models.Actor{Name: "Robin", KeyID: "key"}

// bare is a ledger with no shop and no rules, which has finished an empty first import.
type bare struct {
	*ledger.Ledger
	t     *testing.T
	clock *clock.Manual
	view  store.View
	state app.StateConfig
	told  []ledger.Occurrence
	react ledger.Reactor // optional
}

func newBare(t *testing.T, kind kit.StateKind) *bare {
	t.Helper()
	config := kit.NewState(t, kind)
	state := kit.OpenState(t, config)
	b := &bare{t: t, state: config, clock: clock.NewManual(kit.SampleTime), view: state.View(t.Context())}
	b.Ledger = ledger.New(state, b.clock, func(c *ledger.Change, occurrences []ledger.Occurrence) error {
		b.told = append(b.told, occurrences...)
		if b.react == nil {
			return nil
		}
		return b.react(c, occurrences)
	})
	b.do(func(c *ledger.Change) error {
		c.Progress.Cursor.At = c.Now
		kit.Must(t, c.SetShop(models.Shop{Currency: "USD"}))
		kit.Must(t, c.BeginReading())
		return c.FinishReading()
	})
	kit.Must(t, b.FinishRescore(t.Context()))
	return b
}

func (b *bare) try(work func(*ledger.Change) error) error { return b.Update(b.t.Context(), work) }

func (b *bare) do(work func(*ledger.Change) error) {
	b.t.Helper()
	kit.Must(b.t, b.try(work))
}

// order is a completed order of 100.00, which a shopper placed at the checkout some time ago.
func (b *bare) order(id int64, customerID string, age time.Duration) *models.Order {
	placed := b.Now().Add(-age)
	return &models.Order{
		ID: id, CustomerID: customerID, Email: customerID + "@example.com", Status: models.StatusCompleted,
		CreatedAt: placed, PaidAt: placed, ModifiedAt: placed, Currency: "USD", Total: decimal.NewFromInt(100),
		Lines: []models.Line{{ID: id, Quantity: 1}}, Traces: models.Traces{CreatedVia: "checkout"},
	}
}

func putting(orders ...*models.Order) func(*ledger.Change) error {
	return func(c *ledger.Change) error { return c.PutOrders(store.Pack(orders), nil) }
}

// news lists the kinds of event, history aside, that the reactor has been told of since the last call.
func (b *bare) news() (kinds []models.EventKind) {
	for _, occurrence := range b.told {
		if !occurrence.Historic {
			kinds = append(kinds, occurrence.Kind)
		}
	}
	b.told = nil
	return kinds
}

// storedEvents lists the kinds of the stored events, oldest first.
func (b *bare) storedEvents() (kinds []models.EventKind) {
	b.t.Helper()
	for _, event := range slices.Backward(kit.Checked(b.view.Events(store.EventFilter{}, 0, -1))(b.t)) {
		kinds = append(kinds, event.Kind)
	}
	return kinds
}

func (b *bare) customer(id string) *models.Customer {
	b.t.Helper()
	return kit.Checked(b.view.Customers([]string{id}))(b.t)[id]
}

type object = map[string]any

func (b *bare) configure(patch object) {
	b.t.Helper()
	b.do(func(c *ledger.Change) error {
		_, err := c.UpdateSettings(patch, robin)
		return err
	})
}
