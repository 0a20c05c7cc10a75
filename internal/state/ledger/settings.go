package ledger

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

var groupsWithNoScores = []string{
	"screening", "disputes", "reports", "retention", "cardTesting", "checkout",
	"worth", "returnAdvice", "reminders",
}

// Patch is Settings.Patched plus validation of the schedules, which needs a library that models does not import.
func Patch(settings models.Settings, patch map[string]any) (models.Settings, error) {
	patched, err := settings.Patched(patch)
	if err != nil {
		return patched, err
	}
	reports := patched.Reports
	schedules := [][2]string{{"daily", reports.Daily}, {"weekly", reports.Weekly}, {"monthly", reports.Monthly}}
	for _, setting := range schedules {
		if _, err := background.ParseSchedule(setting[1]); err != nil && setting[1] != "off" {
			return patched, models.Invalid("reports."+setting[0], `is neither "off" nor a schedule: %v`, err)
		}
	}
	return patched, nil
}

// UpdateSettings applies a patch, records who changed what, and has everybody rescored in the background.
func (c *Change) UpdateSettings(patch map[string]any, by models.Actor) (models.Settings, error) {
	before := c.Scorer.Settings()
	after, err := Patch(before, patch)
	if err != nil {
		return before, err
	}
	changes := before.ChangesTo(after)
	if len(changes) == 0 {
		return before, nil
	}
	c.settingsVersion++
	c.useScorer(after, c.Scorer.Shop())
	if err := c.Tx.AddSettings(c.settingsVersion, after); err != nil {
		return before, err
	}
	rescore, relink := false, false
	for _, change := range changes {
		group, _, _ := strings.Cut(change.Field, ".")
		if change.Field == "coupons.oncePerPerson" {
			continue
		}
		rescore = rescore || !slices.Contains(groupsWithNoScores, group)
		relink = relink || group == "links" || group == "understanding"
	}
	if slices.ContainsFunc(changes, changesBaselines) {
		c.Progress.Baselines.Edits++
	}
	if rescore {
		c.startRescore(models.CauseSettings, relink)
	}
	if !slices.Equal(before.Understanding.SharedNetworks, after.Understanding.SharedNetworks) {
		c.Progress.ComparedAt = time.Time{} // only the shop has the addresses, so all orders are read again
	}
	if err := c.Understand(); err != nil {
		return before, err
	}
	return after, c.Tx.Audit(c.Now, by, "SETTINGS_CHANGED", "", changes...)
}

// SetShop stores the facts about the shop, and has everybody rescored if scores can depend on what changed.
func (c *Change) SetShop(shop models.Shop) error {
	before := c.Scorer.Shop()
	shop.Habits = before.Habits // these are inferred from the orders, not read from the options
	if reflect.DeepEqual(before, shop) {
		return nil
	}
	c.useScorer(c.Scorer.Settings(), shop)
	matters := before.Currency != shop.Currency || before.PriceDecimals != shop.PriceDecimals ||
		before.TimeZone != shop.TimeZone
	for id, category := range before.Categories {
		matters = matters || shop.Categories[id] != category
	}
	if matters {
		c.startRescore(models.CauseSettings, false)
	}
	return c.Tx.PutShop(shop)
}

// Understand infers again from the census how the shop uses its statuses. If that changes the meaning of any order,
// every customer is rescored as after a change of settings.
func (c *Change) Understand() error {
	if !c.Progress.ImportRead || c.Progress.Outdated() {
		return nil
	}
	settings, shop := c.Scorer.Settings(), c.Scorer.Shop()
	c.Progress.Census.Age(c.Now)
	before := shop.Habits
	shop.Habits = statuses.Infer(c.Progress.Census, settings.Understanding.Statuses, c.Now).Habits
	if reflect.DeepEqual(before, shop.Habits) {
		return nil
	}
	c.useScorer(settings, shop)
	if changesOrders(before, shop.Habits) {
		c.Progress.Baselines.Edits++
		c.startRescore(models.CauseSettings, true)
	}
	return c.Tx.PutShop(shop)
}

// changesOrders reports whether a new inference changes the meaning of any order. It ignores a status such as "packing"
// that merely comes into use or empties, which happens every day.
func changesOrders(before, after models.Habits) bool {
	if before.LeavesOrdersOpen != after.LeavesOrdersOpen || before.UndatedDispatch != after.UndatedDispatch {
		return true
	}
	if !slices.Equal(before.SentLabels, after.SentLabels) {
		return true
	}
	names := slices.Concat(slices.Collect(maps.Keys(before.Statuses)), slices.Collect(maps.Keys(after.Statuses)))
	return slices.ContainsFunc(names, func(status string) bool {
		was, is := before.Statuses[status], after.Statuses[status]
		if was == "" || is == "" {
			// The notes of other orders can name it, and so date their dispatch.
			return was+is == models.MeaningSent && statuses.OfName(status) == ""
		}
		return was != is
	})
}

func (c *Change) useScorer(settings models.Settings, shop models.Shop) {
	c.Scorer = engine.New(settings, shop).At(c.Now).WithNorms(c.baselines)
}

// reviewer is the author of the flag that flagOutdatedBlock sets.
const reviewer = "Goodfaith"

// flagOutdatedBlock flags a customer whom a rule blocked, if a change of settings or of inferred meanings has since
// improved their figures. Only the merchant may lift the block.
func (w *worksheet) flagOutdatedBlock(before, after *models.Customer) {
	if !after.Block.ByRule() {
		after.Corrected = nil
		return
	}
	improved := after.Computed.Score > before.Computed.Score ||
		after.Own.ReturnRisk.Score < before.Own.ReturnRisk.Score ||
		after.Neighbours.Linked < before.Neighbours.Linked ||
		(after.Own.Placeholder && !before.Own.Placeholder)
	if w.runCause != models.CauseSettings || !improved {
		return
	}
	if after.Corrected == nil {
		after.Corrected = new(before.Computed)
	}
	if after.Flag == nil {
		after.Flag = &models.Decision{
			At: w.Now, By: reviewer, Reason: "A rule's block rests on figures that have been corrected.",
		}
		w.Record(models.EventFlagged, after.ID, models.Event{Actor: reviewer, Detail: after.Flag.Reason})
	}
}

// SetShared declares that strangers share a fingerprint, or withdraws that.
func (c *Change) SetShared(value models.Fingerprint, shared bool, by models.Actor) error {
	overrules := c.Scorer.Settings().Understanding
	patch := map[string]any{"sharedValues": without(overrules.SharedValues, value.String())}
	if shared {
		if slices.Contains(overrules.SharedValues, value.String()) {
			return nil
		}
		if err := c.describeIdentifier(value, by); err != nil {
			return err
		}
		patch["sharedValues"] = append(slices.Clone(overrules.SharedValues), value.String())
		patch["personalValues"] = without(overrules.PersonalValues, value.String())
	}
	_, err := c.UpdateSettings(map[string]any{"understanding": patch}, by)
	return err
}

// describeIdentifier records what a value is while a customer still holds it. It drops the descriptions of values that
// are no longer declared shared.
func (c *Change) describeIdentifier(value models.Fingerprint, by models.Actor) error {
	holding, err := c.anyHolding(value)
	if err != nil {
		return err
	}
	earlier, err := c.Tx.SharedIdentifiers()
	if err != nil {
		return err
	}
	identifiers := map[string]store.SharedIdentifier{
		value.String(): {Kinds: holding.Kinds, OrderID: holding.OrderID, At: c.Now, By: by.Name},
	}
	for _, fingerprint := range c.Scorer.Settings().Understanding.SharedValues {
		if entry, described := earlier[fingerprint]; described {
			identifiers[fingerprint] = entry
		}
	}
	return c.Tx.PutSharedIdentifiers(identifiers)
}

func (c *Change) anyHolding(value models.Fingerprint) (models.Holding, error) {
	holders, err := c.Tx.Holders([]models.Fingerprint{value}, 1)
	if err != nil {
		return models.Holding{}, err
	}
	customers, err := c.Tx.Customers(holders[value])
	if err != nil {
		return models.Holding{}, err
	}
	for _, customer := range customers {
		for _, holding := range customer.Holdings {
			if holding.Value == value {
				return holding, nil
			}
		}
	}
	return models.Holding{},
		models.Errorf(models.CodeNotFound, "fingerprint", "no customer has a value with the fingerprint %s", value)
}

// without never returns nil, which a patch would take for no change.
func without(entries []string, unwanted string) []string {
	return slices.DeleteFunc(append([]string{}, entries...), func(entry string) bool { return entry == unwanted })
}
