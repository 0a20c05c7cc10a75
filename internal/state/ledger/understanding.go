package ledger

import (
	"maps"
	"reflect"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Understand works the shop's habits out again from the census. Where that changes what any order means, everybody is
// rescored as after a change of settings.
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
		c.Progress.Norms.Edits++
		c.startRescore(models.CauseSettings, true)
	}
	return c.Tx.PutShop(shop)
}

// changesOrders passes over a status such as "packing" that only comes into use or empties, as it does every day.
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
	c.Scorer = engine.New(settings, shop).At(c.Now).WithNorms(c.norms)
}

// reviewer is named on the flag of a customer whose block has lost its ground.
const reviewer = "Goodfaith"

// flagOutdatedBlock asks for a look at a rule's block, once the shop is understood in a way that speaks for the
// customer. The block itself is the merchant's to lift.
func (w *worksheet) flagOutdatedBlock(before, after *models.Customer) {
	if !after.Block.ByRule() {
		after.Corrected = nil
		return
	}
	improved := after.Computed.Score > before.Computed.Score ||
		after.Own.ReturnRisk.Score < before.Own.ReturnRisk.Score ||
		after.Neighbours.Linked < before.Neighbours.Linked ||
		(after.Own.Placeholder && !before.Own.Placeholder)
	if w.sweeping != models.CauseSettings || !improved {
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

// SetShared marks a fingerprint as one that strangers share, or takes the mark off.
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

// describeIdentifier notes what a value is while somebody still holds it, and drops the notes of marks that were taken off.
func (c *Change) describeIdentifier(value models.Fingerprint, by models.Actor) error {
	holding, err := c.anyHolding(value)
	if err != nil {
		return err
	}
	earlier, err := c.Tx.SharedIdentifiers()
	if err != nil {
		return err
	}
	decision, err := c.Decide(by, "")
	if err != nil {
		return err
	}
	marks := map[string]store.SharedIdentifier{
		value.String(): {Kinds: holding.Kinds, OrderID: holding.OrderID, At: decision.At, By: decision.By},
	}
	for _, marked := range c.Scorer.Settings().Understanding.SharedValues {
		if mark, described := earlier[marked]; described {
			marks[marked] = mark
		}
	}
	return c.Tx.PutSharedIdentifiers(marks)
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

// without never gives nil, which a patch would take for no change.
func without(entries []string, unwanted string) []string {
	return slices.DeleteFunc(append([]string{}, entries...), func(entry string) bool { return entry == unwanted })
}
