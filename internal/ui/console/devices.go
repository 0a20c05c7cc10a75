package console

import (
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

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
		Exempt: new(v.text("exempt") != ""), Declines: in.whole("declines"), Attempts: in.whole("attempts"), SlowDeclines: in.whole("slowDeclines"),
	}
	if in.err != nil {
		return in.err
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
