package console

import (
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showRings(v *visit) error {
	in := &reader{visit: v}
	minSize := in.wholeOr("minSize", 2)
	if in.err != nil {
		return in.err
	}
	answer, err := api.Rings(v.Context(), minSize, v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Rings(answer.Rings))
}

func showCustomerLinks(v *visit) error {
	in := &reader{visit: v}
	depth := in.wholeOr("depth", 2)
	if in.err != nil {
		return in.err
	}
	answer, err := api.CustomerLinks(v.Context(), v.id(), depth)
	if err != nil {
		return err
	}
	return showFound(v, "customer", answer.Customer, view.CustomerLinks)
}

func dismissLink(v *visit) error {
	if _, err := api.DismissLink(v.Context(), v.id(), v.PathValue("other"), v.text("reason")); err != nil {
		return err
	}
	return v.done("Dismissed the link. It no longer counts in either score.")
}

func restoreLink(v *visit) error {
	if _, err := api.RestoreLink(v.Context(), v.id(), v.PathValue("other")); err != nil {
		return err
	}
	return v.done("Restored the link.")
}
