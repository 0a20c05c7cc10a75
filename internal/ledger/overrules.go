package ledger

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// SetShared marks a fingerprint as one that strangers share, or takes the mark off.
func (c *Change) SetShared(value models.Fingerprint, shared bool, by models.Actor) error {
	overrules := c.Scorer.Settings().Understanding
	patch := map[string]any{"sharedValues": without(overrules.SharedValues, value.String())}
	if shared {
		if slices.Contains(overrules.SharedValues, value.String()) {
			return nil
		}
		if err := c.describeMark(value, by); err != nil {
			return err
		}
		patch["sharedValues"] = append(slices.Clone(overrules.SharedValues), value.String())
		patch["personalValues"] = without(overrules.PersonalValues, value.String())
	}
	_, err := c.UpdateSettings(map[string]any{"understanding": patch}, by)
	return err
}

// describeMark notes what a value is while somebody still holds it, and drops the notes of marks that were taken off.
func (c *Change) describeMark(value models.Fingerprint, by models.Actor) error {
	holding, err := c.anyHolding(value)
	if err != nil {
		return err
	}
	earlier, err := c.Tx.SharedMarks()
	if err != nil {
		return err
	}
	decision, err := c.Decide(by, "")
	if err != nil {
		return err
	}
	marks := map[string]store.SharedMark{
		value.String(): {Kinds: holding.Kinds, OrderID: holding.OrderID, At: decision.At, By: decision.By},
	}
	for _, marked := range c.Scorer.Settings().Understanding.SharedValues {
		if mark, described := earlier[marked]; described {
			marks[marked] = mark
		}
	}
	return c.Tx.PutSharedMarks(marks)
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
