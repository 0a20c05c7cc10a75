package advice

import (
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// changedSettings reports whether the reading of the shop has been overruled, and whether anything else is changed.
func changedSettings(view store.View) (overruled, tuned bool, err error) {
	settings, _, err := view.Settings()
	for _, change := range models.DefaultSettings().ChangesTo(settings) {
		if strings.HasPrefix(change.Field, "understanding.") {
			overruled = true
		} else {
			tuned = true
		}
	}
	return overruled, tuned, err
}

// hasPlugin takes a checkout key for a plugin that was connected by hand.
func hasPlugin(view store.View) (bool, error) {
	pairing, err := view.Pairing()
	if err != nil {
		return false, err
	}
	if pairing != nil {
		return pairing.Problem == "", nil
	}
	keys, err := view.APIKeys()
	guardsCheckout := func(key *models.APIKey) bool { return key.Role == models.RoleCheckout && key.RevokedAt.IsZero() }
	return slices.ContainsFunc(keys, guardsCheckout), err
}
