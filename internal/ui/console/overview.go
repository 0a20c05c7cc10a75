package console

import (
	"cmp"
	"context"
	"time"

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

// Reused coupons are computed from the shop's own tables. A shop with more orders than this computes them only on a
// click.
const (
	ordersForCouponsUnasked = 10_000
	waitForCoupons          = 10 * time.Second
)

func beginnings(v *visit) (view.Beginnings, error) {
	answer, err := api.Beginnings(v.Context())
	if err != nil {
		return view.Beginnings{}, err
	}
	found := view.Beginnings{BeginningsResponse: answer}
	status := v.frame.Status
	if status.Import.Phase != api.ImportPhaseDone || !status.ShopReadable || status.Orders > ordersForCouponsUnasked {
		return found, nil
	}
	// After a failure the page offers the click, which then says what is wrong.
	ctx, cancel := context.WithTimeout(v.Context(), waitForCoupons)
	defer cancel()
	if coupons, err := api.ReusedCoupons(ctx); err == nil {
		found.Coupons = coupons
	}
	return found, nil
}

func showReusedCoupons(v *visit) error {
	answer, err := api.ReusedCoupons(v.Context())
	if err != nil {
		return err
	}
	return v.showPart("Reused coupons", view.ReusedCoupons(answer))
}

func tickOffSetupStep(v *visit) error {
	if _, err := api.TickOffSetupStep(v.Context(), api.SetupStepKind(v.text("step"))); err != nil {
		return err
	}
	return v.done("Ticked off.")
}

func showForecast(v *visit) error {
	answer, err := api.Forecast(v.Context())
	if err != nil {
		return err
	}
	return v.show(view.Forecast(answer))
}

func trainForecast(v *visit) error {
	answer, err := api.TrainForecast(v.Context())
	if err != nil {
		return err
	}
	return v.done("Trained the forecast. %s", answer.TrainForecast.Summary)
}
