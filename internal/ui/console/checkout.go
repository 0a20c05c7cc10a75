package console

import (
	"slices"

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

func endLetThrough(v *visit) error {
	if _, err := api.EndLetThrough(v.Context(), v.id()); err != nil {
		return err
	}
	return v.done("The shopper is no longer let through.")
}

func showCoupons(v *visit) error {
	listed, err := api.OncePerPerson(v.Context())
	if err != nil {
		return err
	}
	var shopProblem string
	found, err := api.CouponReuse(v.Context())
	if api.Is(err, api.Conflict) {
		found, shopProblem = &api.CouponReuseResponse{}, err.Error()
	} else if err != nil {
		return err
	}
	return v.show(view.Coupons(listed.Settings.Coupons.OncePerPerson, found.CouponReuse, shopProblem))
}

func changeCoupons(v *visit) error {
	listed, err := api.OncePerPerson(v.Context())
	if err != nil {
		return err
	}
	codes := append([]string{v.text("add")}, listed.Settings.Coupons.OncePerPerson...)
	codes = slices.DeleteFunc(codes, func(code string) bool { return code == v.text("remove") })
	input := map[string]any{"coupons": map[string]any{"oncePerPerson": codes}}
	if _, err := api.SetOncePerPerson(v.Context(), input); err != nil {
		return err
	}
	return v.done("Saved the coupons that are once per person.")
}
