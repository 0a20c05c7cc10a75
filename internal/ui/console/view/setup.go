package view

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

// Beginnings is what the overview tells a new shop.
type Beginnings struct {
	*api.BeginningsResponse
	Coupons *api.ReusedCouponsResponse // nil until it is asked for
}

// stepsLeft are only for an admin, since nobody else could take them.
func (b Beginnings) stepsLeft(ctx context.Context) []api.SetupStep {
	if !isAdmin(ctx) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(b.SetupSteps), func(step api.SetupStep) bool { return step.Done })
}

type stepWording struct{ title, advice, link, address, tick string }

var stepWordings = map[api.SetupStepKind]stepWording{
	api.SetupStepKindUnderstanding: {
		title: "Check how your shop was understood", link: "Check", address: "/understanding", tick: "It is right",
		advice: "Every score rests on what your statuses, payment methods and shared addresses are taken to mean.",
	},
	api.SetupStepKindPlugin: {
		title: "Pair the WordPress plugin", link: "Pair", address: "/wordpress", tick: "Skip",
		advice: "It guards the checkout, lets Goodfaith hold orders, and signs your staff in.",
	},
	api.SetupStepKindMail: {
		title: "Give a mail server", tick: "Skip",
		advice: "Alerts and reports need one. Set `GOODFAITH_SMTP_URL` and `GOODFAITH_MAIL_FROM`, and restart.",
	},
	api.SetupStepKindSettings: {
		title: "Look at the suggested settings", link: "Look", address: "/settings#suggest", tick: "Keep the defaults",
		advice: "They come from your own orders. You see who would move before anything is saved.",
	},
	api.SetupStepKindFirstRule: {
		title: "Run a first rule in shadow", link: "Pick a template", address: "/rules", tick: "Skip",
		advice: "It logs what it would have done, and changes nothing until you make it live.",
	},
}

func couponTotals(answer *api.ReusedCouponsResponse) (reuses int, cost decimal.Decimal) {
	for _, coupon := range answer.CouponReuse {
		reuses, cost = reuses+coupon.Reuses, cost.Add(coupon.Cost)
	}
	return reuses, cost
}
