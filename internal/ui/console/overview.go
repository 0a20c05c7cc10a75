package console

import (
	"cmp"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showOverview(v *visit) error {
	answer, err := api.ShopOverview(v.Context())
	if err != nil {
		return err
	}
	first, err := beginnings(v)
	if err != nil {
		return err
	}
	return v.show(view.Overview(answer, first))
}

func showReports(v *visit) error {
	in := &reader{visit: v}
	kind, day := cmp.Or(api.ReportKind(v.text("kind")), api.ReportKindWeekly), in.day("day")
	if in.err != nil {
		return in.err
	}
	answer, err := api.Reports(v.Context(), kind, day, v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Reports(answer))
}

func syncShop(v *visit) error {
	if _, err := api.Sync(v.Context(), v.text("full") != ""); err != nil {
		return err
	}
	return v.done("The shop has been read, and the scores are current.")
}
