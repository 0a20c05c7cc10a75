package view

import (
	"context"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/form"
)

// FormValues are what a form shows, what is saved, and what a new installation has.
type FormValues struct{ Shown, Saved, Defaults url.Values }

// proposed reports whether a field is shown with a value that is not saved, as after choosing a preset.
func (v FormValues) proposed(f form.Field) bool {
	return summary(f, v.Shown) != summary(f, v.Saved)
}

func (v FormValues) proposals(fields form.Fields) (n int) {
	for f := range fields.Leaves() {
		if v.proposed(f) {
			n++
		}
	}
	return n
}

func leaves(f form.Field) []form.Field { return slices.Collect(form.Fields{f}.Leaves()) }

func summary(f form.Field, values url.Values) string {
	var parts []string
	for _, leaf := range leaves(f) {
		parts = append(parts, leaf.Summary(values))
	}
	return orNone(strings.Join(parts, " / "))
}

func orNone(text string) string { return pick(text == "", "none", text) }

// settingGroups puts the settings that are in no group into one of their own.
func settingGroups(fields form.Fields) []form.Field {
	groups := []form.Field{{Path: "general", Label: "General", Kind: form.Group}}
	for _, f := range fields {
		if f.Kind == form.Group {
			groups = append(groups, f)
		} else {
			groups[0].Fields = append(groups[0].Fields, f)
		}
	}
	return groups
}

// fitsOneRow is true of a few plain numbers, such as the three thresholds of a signal.
func fitsOneRow(group form.Field) bool {
	return len(group.Fields) <= 3 &&
		!slices.ContainsFunc(group.Fields, func(f form.Field) bool { return f.Kind != form.Number })
}

var (
	constantName = regexp.MustCompile(`\b[A-Z]{4,}(_[A-Z]+)*\b|\b[A-Z]+(_[A-Z]+)+\b`)
	fieldName    = regexp.MustCompile("`[a-z][A-Za-z.]*`")
)

// plainWords rewrites the names in a description from the schema as the console shows them elsewhere.
func plainWords(description string) string {
	description = constantName.ReplaceAllStringFunc(description, func(name string) string {
		return pick(slices.Contains([]string{"HTTP", "HTTPS", "JSON", "REST", "SMTP"}, name), name, "“"+label(name)+"”")
	})
	return fieldName.ReplaceAllStringFunc(description, func(name string) string {
		return "“" + form.Title(strings.Trim(name, "`")) + "”"
	})
}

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
