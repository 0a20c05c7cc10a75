package console

import (
	"github.com/goodfaith-dev/goodfaith/internal/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/console/view"
)

func showCardTesting(v *visit) error {
	answer, err := api.CardTesting(v.Context(), v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.CardTesting(answer))
}

func clearLockout(v *visit) error {
	answer, err := api.ClearLockout(v.Context(), v.id())
	if err != nil {
		return err
	}
	if !answer.ClearLockout {
		return v.done("That lockout had already ended.")
	}
	return v.done("Ended the lockout.")
}

func freeze(v *visit) error {
	in := &reader{visit: v}
	minutes := in.wholeOr("minutes", 15)
	if in.err != nil {
		return in.err
	}
	if _, err := api.Freeze(v.Context(), minutes, v.text("reason")); err != nil {
		return err
	}
	return v.done("Checkout is frozen for %s.", view.Plural(minutes, "minute"))
}

func unfreeze(v *visit) error {
	if _, err := api.Unfreeze(v.Context()); err != nil {
		return err
	}
	return v.done("Checkout is open again.")
}
