package console

import (
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showRefusals(v *visit) error {
	filter := api.RefusalFilter{Search: optional[string](v, "search")}
	if v.text("reason") == view.CouponReason {
		filter.CouponsOnly = new(true)
	} else {
		filter.Reasons = chosen[api.CheckoutRefusal](v, "reason")
	}
	answer, err := api.Refusals(v.Context(), filter, v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Refusals(answer.Refusals, answer.Settings.Retention.RefusalDays))
}

func letThrough(v *visit) error {
	if _, err := api.LetThrough(v.Context(), v.id(), v.text("reason")); err != nil {
		return err
	}
	return v.done("The shopper can try again now, with the same email.")
}
