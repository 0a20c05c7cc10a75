package checkout

import (
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	attacksDocument = "shop_attacks"
	attacksRecorded = 100
	orderMemory     = 24 * time.Hour
)

// ReportShopAttacks shows the watch the shop's new orders, and copies what it has found into the state.
func (g *Gate) ReportShopAttacks(ctx context.Context) error {
	w, err := g.watchOrders(ctx, g.Ledger.Store.View(ctx))
	if err != nil {
		return err
	}
	if err := g.recordNews(ctx, w); err != nil {
		return err
	}
	return g.setTestersAside(ctx, w)
}

func (g *Gate) recordNews(ctx context.Context, w *watch.Watch) error {
	if len(w.Attacks) == 0 {
		return nil
	}
	recorded, err := store.Document[[]watch.Attack](g.Ledger.Store.View(ctx), attacksDocument)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(w.Attacks, func(a watch.Attack) bool { return isNews(recorded, a) }) {
		return g.Ledger.Update(ctx, func(c *ledger.Change) error { return g.recordShopAttacks(c, w.Attacks) })
	}
	return nil
}

func (g *Gate) watchOrders(ctx context.Context, view store.View) (*watch.Watch, error) {
	progress, err := view.Progress()
	if err != nil {
		return nil, err
	}
	if !progress.Imported() || progress.Revision == g.lookout.ordersRead.Load() {
		return g.exchange(ctx, nil)
	}
	now := g.Ledger.Clock.Now()
	p, err := g.currentPolicy(view, now)
	if err != nil {
		return nil, err
	}
	sightings, err := g.orderSightings(view, p.scorer, progress, now.Add(-orderMemory))
	if err != nil {
		return nil, err
	}
	w, err := g.exchange(ctx, func(w *watch.Watch) {
		for _, seen := range sightings {
			w.NoteOrder(seen)
		}
	})
	if err == nil {
		g.lookout.ordersRead.Store(progress.Revision)
	}
	return w, err
}

func indexOf(attacks []watch.Attack, id int64) int {
	return slices.IndexFunc(attacks, func(a watch.Attack) bool { return a.NoticedAt == id })
}

func isNews(recorded []watch.Attack, attack watch.Attack) bool {
	at := indexOf(recorded, attack.NoticedAt)
	return at < 0 || (recorded[at].EndedAt == 0 && headlineOfAttack(recorded[at]) != headlineOfAttack(attack))
}

// recordShopAttacks tells of each attack once, whichever replica comes first.
func (g *Gate) recordShopAttacks(c *ledger.Change, attacks []watch.Attack) error {
	recorded, err := store.Document[[]watch.Attack](c.Tx.View, attacksDocument)
	if err != nil {
		return err
	}
	for _, attack := range attacks {
		at := indexOf(recorded, attack.NoticedAt)
		if at >= 0 {
			if recorded[at].EndedAt == 0 {
				recorded[at] = attack
			}
			continue
		}
		recorded = append(recorded, attack)
		if err := g.announce(c, attack); err != nil {
			return err
		}
	}
	return c.Tx.PutDocument(attacksDocument, recorded[max(len(recorded)-attacksRecorded, 0):])
}

// Watch gives the watch as it stands, with all the recorded attacks.
func (g *Gate) Watch(ctx context.Context) (*watch.Watch, error) {
	w, err := g.exchange(ctx, nil)
	if err != nil {
		return nil, err
	}
	all, err := store.Document[[]watch.Attack](g.Ledger.Store.View(ctx), attacksDocument)
	if err != nil {
		return nil, err
	}
	// The counters are not backed up, so the watch may have lost an attack that was going on.
	for i := range all {
		all[i].EndedAt = min(all[i].EndsAt(), g.Ledger.Clock.Now().UnixMilli())
	}
	all = slices.DeleteFunc(all, func(a watch.Attack) bool { return indexOf(w.Attacks, a.NoticedAt) >= 0 })
	w.Attacks = append(all, w.Attacks...)
	return w, nil
}

// Dismiss ends the attack on the shop, on the word of a person. It reports whether there was one.
func (g *Gate) Dismiss(ctx context.Context, by models.Actor) (dismissed bool, err error) {
	w, err := g.exchange(ctx, func(w *watch.Watch) { dismissed = w.Dismiss(by.Name, g.Ledger.Clock.Now()) })
	if err != nil || !dismissed {
		return false, err
	}
	return true, g.Ledger.Update(ctx, func(c *ledger.Change) error {
		if err := g.recordShopAttacks(c, w.Attacks); err != nil {
			return err
		}
		return c.Tx.Audit(c.Now, by, "SHOP_ATTACK_DISMISSED", "")
	})
}
