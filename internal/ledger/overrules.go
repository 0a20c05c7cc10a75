package ledger

import (
	"slices"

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
		holders, err := c.Tx.Holders([]models.Fingerprint{value}, 1)
		if err != nil {
			return err
		}
		if len(holders[value]) == 0 {
			return models.Errorf(models.CodeNotFound, "fingerprint", "no customer has a value with the fingerprint %s", value)
		}
		patch["sharedValues"] = append(slices.Clone(overrules.SharedValues), value.String())
		patch["personalValues"] = without(overrules.PersonalValues, value.String())
	}
	_, err := c.UpdateSettings(map[string]any{"understanding": patch}, by)
	return err
}

// without never gives nil, which a patch would take for no change.
func without(entries []string, unwanted string) []string {
	return slices.DeleteFunc(append([]string{}, entries...), func(entry string) bool { return entry == unwanted })
}
