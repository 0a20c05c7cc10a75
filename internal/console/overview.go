package console

import "github.com/goodfaith-dev/goodfaith/internal/console/api"

func syncShop(v *visit) error {
	if _, err := api.Sync(v.Context(), v.text("full") != ""); err != nil {
		return err
	}
	return v.done("The shop has been read, and the scores are current.")
}
