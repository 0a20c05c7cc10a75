package ledger

import (
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/models"
)

var groupsWithNoScores = []string{
	"screening", "disputes", "reports", "retention", "cardTesting", "checkout",
	"worth", "returnAdvice", "reminders",
}

// Patch is Settings.Patched with the check of schedules, which takes a library that the models do without.
func Patch(settings models.Settings, patch map[string]any) (models.Settings, error) {
	patched, err := settings.Patched(patch)
	reports := patched.Reports
	for _, setting := range [][2]string{{"reports.daily", reports.Daily}, {"reports.weekly", reports.Weekly}, {"reports.monthly", reports.Monthly}} {
		if _, bad := background.ParseSchedule(setting[1]); err == nil && bad != nil && setting[1] != "off" {
			err = models.Invalid(setting[0], `is neither "off" nor a schedule: %v`, bad)
		}
	}
	return patched, err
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
	if slices.ContainsFunc(changes, changesNorms) {
		c.Progress.Norms.Edits++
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
	shop.Habits = before.Habits // which follow from the orders, not from the options
	if reflect.DeepEqual(before, shop) {
		return nil
	}
	c.useScorer(c.Scorer.Settings(), shop)
	matters := before.Currency != shop.Currency || before.PriceDecimals != shop.PriceDecimals || before.TimeZone != shop.TimeZone
	for id, category := range before.Categories {
		matters = matters || shop.Categories[id] != category
	}
	if matters {
		c.startRescore(models.CauseSettings, false)
	}
	return c.Tx.PutShop(shop)
}
