package console

import "github.com/goodfaith-dev/goodfaith/internal/console/api"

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
