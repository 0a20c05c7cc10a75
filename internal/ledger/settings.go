package ledger

import (
	"reflect"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// UpdateSettings applies a patch, records who changed what, and has everybody rescored in the background.
func (c *Change) UpdateSettings(patch map[string]any, by models.Actor) (models.Settings, error) {
	before := c.Scorer.Settings()
	after, err := before.Patched(patch)
	if err != nil {
		return before, err
	}
	changes := before.ChangesTo(after)
	if len(changes) == 0 {
		return before, nil
	}
	c.settingsVersion++
	c.Scorer = engine.New(after, c.Scorer.Shop())
	if err := c.Tx.AddSettings(c.settingsVersion, after); err != nil {
		return before, err
	}
	c.startPass(models.CauseSettings, slices.ContainsFunc(changes, func(change models.FieldChange) bool {
		return strings.HasPrefix(change.Field, "links.")
	}))
	return after, c.Tx.Audit(c.Now, by, "SETTINGS_CHANGED", "", changes...)
}

// SetShop stores the facts about the shop, and has everybody rescored if scores can depend on what changed.
func (c *Change) SetShop(shop models.Shop) error {
	before := c.Scorer.Shop()
	if reflect.DeepEqual(before, shop) {
		return nil
	}
	c.Scorer = engine.New(c.Scorer.Settings(), shop)
	matters := before.Currency != shop.Currency || before.PriceDecimals != shop.PriceDecimals
	for id, category := range before.Categories {
		matters = matters || shop.Categories[id] != category
	}
	if matters {
		c.startPass(models.CauseSettings, false)
	}
	return c.Tx.PutShop(shop)
}
