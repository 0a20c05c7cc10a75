package pairing

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	askedDocument    = "checkout_asked_at"
	unpairedDocument = "unpaired_at"

	// An order is stored shortly after its checkout has asked, and another replica's note can be a minute late.
	askedWithin = 3 * time.Minute
	// One or two orders prove nothing, since some express payment buttons go around the checkout.
	fewestUnasked  = 3
	ordersLookedAt = 50
	// A shop that is not paired is expected to ask for this long after it last did.
	expectedFor = 30 * 24 * time.Hour
)

// Monitor finds out whether the shop's checkouts are being put to Goodfaith.
type Monitor struct {
	store   *store.Store
	traffic *background.Traffic

	mu      sync.Mutex
	written time.Time
}

// NewMonitor returns a Monitor that learns of checkouts from traffic. Run its Job, so that other replicas do too.
func NewMonitor(state *store.Store, traffic *background.Traffic) *Monitor {
	return &Monitor{store: state, traffic: traffic}
}

// Job stores the time of the latest checkout once a minute, so that a checkout itself writes nothing.
func (m *Monitor) Job() background.Job {
	return background.Job{Name: "note the latest checkout", Every: time.Minute, Run: m.Flush}
}

// Flush stores the time of this replica's latest checkout, if that has changed.
func (m *Monitor) Flush(ctx context.Context) error {
	last := m.unwritten()
	if last.IsZero() {
		return nil
	}
	err := m.store.Update(store.Expendable(ctx), func(tx store.Tx) error { return tx.PutDocument(askedDocument, last) })
	if err != nil {
		return fmt.Errorf("store the time of the latest checkout: %w", err)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.written = last
	return nil
}

// unwritten returns the time of this replica's latest checkout, or zero if that is stored.
func (m *Monitor) unwritten() time.Time {
	m.mu.Lock()
	defer m.mu.Unlock()
	if last := m.traffic.Last(); !last.Equal(m.written) {
		return last
	}
	return time.Time{}
}

// Findings is what is known about the checkout's protection. Each problem is a sentence for the merchant, or "".
type Findings struct {
	// Connected is set if the shop is paired, or has asked about a checkout lately.
	Connected bool
	// CheckoutProblem says why checkouts are not being checked, in a shop where they should be.
	CheckoutProblem string
	// ScoresProblem says why WordPress cannot show scores.
	ScoresProblem string
}

// Inspect weighs the evidence: the pairing, its keys, the latest checkout, and the orders that have come since.
func (m *Monitor) Inspect(view store.View, now time.Time) (found Findings, err error) {
	pairing, err := view.Pairing()
	if err != nil {
		return found, fmt.Errorf("load the pairing: %w", err)
	}
	askedAt, err := m.lastAsked(view)
	if err != nil {
		return found, fmt.Errorf("load the time of the latest checkout: %w", err)
	}
	found.Connected = pairing != nil || now.Sub(askedAt) < expectedFor
	if !found.Connected {
		return found, nil
	}
	keys, err := view.APIKeys()
	if err != nil {
		return found, fmt.Errorf("load the keys: %w", err)
	}
	if pairing != nil {
		found.CheckoutProblem, found.ScoresProblem = pairingProblems(pairing, keys, askedAt)
		if pairing.At.After(askedAt) {
			askedAt = pairing.At
		}
	}
	// Without a checkout key, the checkouts so far were somebody's trials with another key.
	hasKey := slices.ContainsFunc(keys, func(key *models.APIKey) bool { return key.Role == models.RoleCheckout })
	if found.CheckoutProblem == "" && hasKey {
		found.CheckoutProblem, err = unaskedOrders(view, askedAt, now)
	}
	return found, err
}

// lastAsked returns zero if no checkout has asked since the plugin was last unpaired.
func (m *Monitor) lastAsked(view store.View) (time.Time, error) {
	askedAt, err := store.Document[time.Time](view, askedDocument)
	if err != nil {
		return askedAt, err
	}
	if own := m.unwritten(); own.After(askedAt) {
		askedAt = own
	}
	unpairedAt, err := store.Document[time.Time](view, unpairedDocument)
	if !askedAt.Truncate(time.Second).After(unpairedAt) {
		return time.Time{}, err
	}
	return askedAt, err
}

func pairingProblems(pairing *store.Pairing, keys []*models.APIKey, askedAt time.Time) (checkout, scores string) {
	for _, key := range keys {
		switch {
		case key.RevokedAt.IsZero() || !slices.Contains(pairing.KeyIDs, key.ID):
		case key.Role != models.RoleCheckout:
			scores = "The WordPress plugin's key for scores has been revoked. Pair the plugin again."
		case askedAt.Sub(key.RevokedAt) <= time.Second: // a later checkout shows that the plugin has another key
			checkout = "The WordPress plugin's checkout key has been revoked. Pair the plugin again."
		}
	}
	if pairing.PluginMissing {
		checkout = "The Goodfaith plugin is not active in WordPress. Activate it under Plugins."
	}
	return checkout, scores
}

func unaskedOrders(view store.View, since, now time.Time) (problem string, err error) {
	filter := store.OrderFilter{PlacedFrom: new(since.Add(askedWithin)), PlacedBefore: new(now.Add(time.Second))}
	orders, err := view.SearchOrders(filter, nil, ordersLookedAt)
	if err != nil {
		return "", fmt.Errorf("load the orders since the latest checkout: %w", err)
	}
	orders = slices.DeleteFunc(orders, func(order *models.Order) bool {
		return order.Traces.Origin != models.OriginShopper || order.PartOf != 0
	})
	if len(orders) < fewestUnasked {
		return "", nil
	}
	return fmt.Sprintf("Shoppers have placed at least %d orders since %s, and no checkout has asked Goodfaith. "+
		"Check that the plugin is active, and test its connection under WooCommerce > Goodfaith.",
		len(orders), since.UTC().Format(time.RFC3339)), nil
}
