package console

import (
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

// Reused coupons are worked out from the shop's own tables. In a larger shop that waits for a click.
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
