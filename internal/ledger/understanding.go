package ledger

import (
	"maps"
	"reflect"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/habits"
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
	shop.Habits = habits.Infer(c.Progress.Census, settings.Understanding.Statuses, c.Now).Habits
	if reflect.DeepEqual(before, shop.Habits) {
		return nil
	}
	c.useScorer(settings, shop)
	if changesOrders(before, shop.Habits) {
		c.Progress.Norms.Edits++
		c.startPass(models.CauseSettings, true)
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
	statuses := slices.Concat(slices.Collect(maps.Keys(before.Statuses)), slices.Collect(maps.Keys(after.Statuses)))
	return slices.ContainsFunc(statuses, func(status string) bool {
		was, is := before.Statuses[status], after.Statuses[status]
		if was == "" || is == "" {
			// The notes of other orders can name it, and so date their dispatch.
			return was+is == models.MeaningSent && habits.OfName(status) == ""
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
