package console

import (
	"cmp"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showCardTesting(v *visit) error {
	answer, err := api.CardTesting(v.Context(), v.cursor())
	if err != nil {
		return err
	}
	shop := view.ShopWatch{Span: cmp.Or(api.ActivitySpan(v.text("span")), api.ActivitySpanHour)}
	shop.ShopAttacksResponse, err = api.ShopAttacks(v.Context(), shop.Span)
	if err != nil {
		return err
	}
	if len(shop.ShopAttacks) > 0 {
		chosen, err := api.OneShopAttack(v.Context(), cmp.Or(v.text("attack"), shop.ShopAttacks[0].Id))
		if err != nil {
			return err
		}
		shop.Chosen = chosen.ShopAttack
	}
	return v.show(view.CardTesting(answer, shop))
}

func dismissShopAttack(v *visit) error {
	answer, err := api.DismissShopAttack(v.Context())
	if err != nil {
		return err
	}
	if !answer.DismissShopAttack {
		return v.done("That attack had already ended.")
	}
	return v.done("Ended the attack as a false alarm.")
}

func closeShopAttack(v *visit) error {
	answer, err := api.CloseShopAttack(v.Context())
	if err != nil {
		return err
	}
	if !answer.CloseShopAttack {
		return v.done("That attack had already ended.")
	}
	return v.done("Closed the attack. It starts again if more cards are tested.")
}

func undoFalseAlarm(v *visit) error {
	answer, err := api.UndoDismissShopAttack(v.Context(), v.id())
	if err != nil {
		return err
	}
	if answer.UndoDismissShopAttack.Active {
		return v.done("The attack counts as going on again, and the defence is back on.")
	}
	return v.done("The attack is no longer marked as a false alarm.")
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
	answer, err := api.Freeze(v.Context(), minutes, v.text("reason"))
	if err != nil {
		return err
	}
	if problem := answer.FreezeCheckout.FreezeProblem; problem != nil {
		return v.done("The freeze is on, but it stops nobody. %s", *problem)
	}
	return v.done("Checkout is frozen for %s.", view.Plural(minutes, "minute"))
}

func unfreeze(v *visit) error {
	if _, err := api.Unfreeze(v.Context()); err != nil {
		return err
	}
	return v.done("Checkout is open again.")
}

func showDevices(v *visit) error {
	answer, err := api.Devices(v.Context(), v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Devices(answer))
}

func taintDevice(v *visit) error {
	if _, err := api.TaintDevice(v.Context(), v.id(), v.text("reason")); err != nil {
		return err
	}
	return v.done("Tainted the device.")
}

func clearDevice(v *visit) error {
	if _, err := api.ClearDevice(v.Context(), v.id()); err != nil {
		return err
	}
	return v.done("Cleared the device.")
}

func overrideDevice(v *visit) error {
	in := &reader{visit: v}
	override := &api.DeviceOverrideInput{
		Exempt: new(v.text("exempt") != ""), Declines: in.whole("declines"), Attempts: in.whole("attempts"),
		SlowDeclines: in.whole("slowDeclines"),
	}
	if in.err != nil {
		return in.err
	}
	if !*override.Exempt && cmp.Or(override.Declines, override.Attempts, override.SlowDeclines) == nil {
		return resetDevice(v)
	}
	if _, err := api.OverrideDevice(v.Context(), api.DeviceInput{Id: new(v.id())}, override); err != nil {
		return err
	}
	return v.done("The device has its own limits now.")
}

func resetDevice(v *visit) error {
	if _, err := api.OverrideDevice(v.Context(), api.DeviceInput{Id: new(v.id())}, nil); err != nil {
		return err
	}
	return v.done("The device follows the shop’s limits again.")
}
