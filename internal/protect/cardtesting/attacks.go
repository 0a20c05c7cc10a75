package cardtesting

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	attacksDocument = "shop_attacks"
	attacksRecorded = 100
	orderMemory     = 24 * time.Hour
)

// ReportShopAttacks shows the watch the shop's new orders, and copies what it has found into the database.
func (d *Defence) ReportShopAttacks(ctx context.Context) error {
	w, err := d.watchOrders(ctx, d.ledger.Store.View(ctx))
	if err != nil {
		return err
	}
	if err := d.recordNews(ctx, w); err != nil {
		return err
	}
	return d.setTestersAside(ctx, w)
}

func (d *Defence) recordNews(ctx context.Context, w *watch.Watch) error {
	if len(w.Attacks) == 0 {
		return nil
	}
	recorded, err := store.Document[[]watch.Attack](d.ledger.Store.View(ctx), attacksDocument)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(w.Attacks, func(a watch.Attack) bool { return isNews(recorded, a) }) {
		return d.ledger.Update(ctx, func(c *ledger.Change) error { return d.recordShopAttacks(c, w.Attacks) })
	}
	return nil
}

func (d *Defence) watchOrders(ctx context.Context, view store.View) (*watch.Watch, error) {
	progress, err := view.Progress()
	if err != nil {
		return nil, err
	}
	if !progress.Imported() || progress.Revision == d.monitor.ordersRead.Load() {
		return d.syncWatch(ctx, nil)
	}
	now := d.ledger.Clock.Now()
	config, err := view.Snapshot()
	if err != nil {
		return nil, err
	}
	sightings, err := d.orderSightings(view, config.Scorer.At(now), progress, now.Add(-orderMemory))
	if err != nil {
		return nil, err
	}
	w, err := d.syncWatch(ctx, func(w *watch.Watch) {
		for _, seen := range sightings {
			w.NoteOrder(seen)
		}
	})
	if err == nil {
		d.monitor.ordersRead.Store(progress.Revision)
	}
	return w, err
}

func indexOf(attacks []watch.Attack, id int64) int {
	return slices.IndexFunc(attacks, func(a watch.Attack) bool { return a.NoticedAt == id })
}

func isNews(recorded []watch.Attack, attack watch.Attack) bool {
	at := indexOf(recorded, attack.NoticedAt)
	return at < 0 || (replaces(attack, recorded[at]) && headlineOfAttack(recorded[at]) != headlineOfAttack(attack))
}

// replaces keeps a replica with an older copy of an attack from undoing its end, or its correction.
func replaces(attack, recorded watch.Attack) bool {
	if attack.Corrections != recorded.Corrections {
		return attack.Corrections > recorded.Corrections
	}
	return recorded.EndedAt == 0
}

// recordShopAttacks reports each attack once, whichever replica comes first.
func (d *Defence) recordShopAttacks(c *ledger.Change, attacks []watch.Attack) error {
	recorded, err := store.Document[[]watch.Attack](c.Tx.View, attacksDocument)
	if err != nil {
		return err
	}
	for _, attack := range attacks {
		at := indexOf(recorded, attack.NoticedAt)
		if at >= 0 {
			if replaces(attack, recorded[at]) {
				recorded[at] = attack
			}
			continue
		}
		recorded = append(recorded, attack)
		if err := d.announce(c, attack); err != nil {
			return err
		}
	}
	return c.Tx.PutDocument(attacksDocument, recorded[max(len(recorded)-attacksRecorded, 0):])
}

// Watch gives the watch as it stands, with all the recorded attacks.
func (d *Defence) Watch(ctx context.Context) (*watch.Watch, error) {
	w, err := d.syncWatch(ctx, nil)
	if err != nil {
		return nil, err
	}
	all, err := store.Document[[]watch.Attack](d.ledger.Store.View(ctx), attacksDocument)
	if err != nil {
		return nil, err
	}
	// The counters are not backed up, so the watch may have lost an attack that was going on.
	for i := range all {
		all[i].EndedAt = min(all[i].EndsAt(), d.ledger.Clock.Now().UnixMilli())
	}
	all = slices.DeleteFunc(all, func(a watch.Attack) bool { return indexOf(w.Attacks, a.NoticedAt) >= 0 })
	w.Attacks = append(all, w.Attacks...)
	return w, nil
}

// Dismiss ends the attack on the shop as a false alarm. It reports whether there was an attack.
func (d *Defence) Dismiss(ctx context.Context, by models.Actor) (bool, error) {
	return d.overrule(ctx, by, "SHOP_ATTACK_DISMISSED", "", (*watch.Watch).Dismiss)
}

// CloseAttack ends the attack on the shop as a real one. It reports whether there was an attack.
func (d *Defence) CloseAttack(ctx context.Context, by models.Actor) (bool, error) {
	return d.overrule(ctx, by, "SHOP_ATTACK_CLOSED", "", (*watch.Watch).Close)
}

// UndoDismissal takes back a false alarm. It reports whether one of the latest attacks was that false alarm.
func (d *Defence) UndoDismissal(ctx context.Context, id models.Fingerprint, by models.Actor) (bool, error) {
	undo := func(w *watch.Watch, name string, now time.Time) bool { return w.UndoDismissal(int64(id), name, now) }
	return d.overrule(ctx, by, "SHOP_ATTACK_DISMISSAL_UNDONE", id.String(), undo)
}

// overrule applies a decision of staff to the watch, and audits it if it changed anything.
func (d *Defence) overrule(
	ctx context.Context, by models.Actor, action, subject string, edit func(*watch.Watch, string, time.Time) bool,
) (changed bool, err error) {
	w, err := d.syncWatch(ctx, func(w *watch.Watch) { changed = edit(w, by.Name, d.ledger.Clock.Now()) })
	if err != nil || !changed {
		return false, err
	}
	return true, d.ledger.Update(ctx, func(c *ledger.Change) error {
		if err := d.recordShopAttacks(c, w.Attacks); err != nil {
			return err
		}
		return c.Tx.Audit(c.Now, by, action, subject)
	})
}

// announce records the event that rules and webhooks hear of, and mails whoever gets the alerts on orders or, failing
// them, the reports.
func (d *Defence) announce(c *ledger.Change, attack watch.Attack) error {
	c.Record(models.EventCardTestingAttack, "", models.Event{Attack: &models.Attack{
		Subject:  models.Fingerprint(attack.NoticedAt),
		Scope:    models.ScopeShop,
		Declines: attack.Counts.Declines,
		Attempts: attack.Counts.Attempts,
		At:       time.UnixMilli(attack.NoticedAt),
		Until:    time.UnixMilli(attack.EndsAt()),
	}})
	settings := c.Scorer.Settings()
	to := settings.Screening.Recipients
	if len(to) == 0 {
		to = settings.Reports.Recipients
	}
	if len(to) == 0 {
		return nil
	}
	_, err := d.notifier.ByMail(c, to, notify.Message{
		Headline: "Cards are being tested in your shop",
		Text:     d.describeAttack(attack, settings.Checkout.Enforce),
	})
	return err
}

func (d *Defence) describeAttack(attack watch.Attack, enforced bool) string {
	counts := attack.Counts
	lines := []string{fmt.Sprintf(
		"Of %d attempts to pay by shoppers who are new to the shop, %d were declined.",
		counts.Attempts, counts.Declines)}
	if len(attack.Signatures) == 0 {
		lines = append(lines,
			"Nothing sets them apart from real shoppers, so check too that the payment gateway is working.")
	}
	switch {
	case !enforced:
		lines = append(lines, "Nothing is being stopped, because the setting checkout.enforce is off.")
	case len(attack.Signatures) > 0:
		lines = append(lines, "Attempts with the same "+signaturesInWords(attack.Signatures)+
			" are refused, and other new shoppers' browsers get a challenge. This needs the WordPress plugin.")
	default:
		lines = append(lines, "New shoppers' browsers get a challenge. This needs the WordPress plugin.")
	}
	return strings.Join(append(lines,
		"This ends by itself, and there will be no other mail about it.",
		"Review the payments that went through: "+d.notifier.PublicURL+"/card-testing",
	), "\n")
}

var kindWords = map[watch.Kind]string{
	watch.Goods: "basket", watch.Price: "low total", watch.Address: "address", watch.Phone: "phone",
	watch.Mailbox: "email", watch.IP: "IP address",
}

func signaturesInWords(signatures watch.Signatures) string {
	var words []string
	for _, kind := range signatures.Kinds() {
		words = append(words, kindWords[kind])
	}
	return strings.Join(words, " or ")
}
