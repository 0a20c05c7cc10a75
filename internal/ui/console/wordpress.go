package console

import (
	"cmp"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showWordPress(v *visit) error {
	answer, err := api.WordPress(v.Context())
	if err != nil {
		return err
	}
	return v.show(view.WordPress(answer.Pairing, v.ownAddress()))
}

func createPairingCode(v *visit) error {
	console := v.ownAddress()
	answer, err := api.CreatePairingCode(v.Context(), new(cmp.Or(v.text("address"), console)), &console)
	if err != nil {
		return err
	}
	made := answer.CreatePairingCode
	return v.showPart("Pairing code", view.PairingCode(made.Code, made.ExpiresAt))
}

func checkPairing(v *visit) error {
	answer, err := api.CheckPairing(v.Context())
	if err != nil {
		return err
	}
	if answer.CheckPairing == nil || answer.CheckPairing.Problem != nil {
		return v.done("Goodfaith cannot change the shop’s orders.")
	}
	return v.done("Goodfaith can change the shop’s orders.")
}

func unpair(v *visit) error {
	answer, err := api.Unpair(v.Context())
	if err != nil {
		return err
	}
	if !answer.Unpair.PluginTold {
		return v.done("Unpaired. The shop could not be told, so press Unpair under WooCommerce > Goodfaith too.")
	}
	return v.done("Unpaired. The shop has deleted its keys.")
}

// ownAddress is where the visitor has reached the console. A form's Origin holds even if a proxy rewrites the Host.
func (v *visit) ownAddress() string {
	if origin := v.Header.Get("Origin"); origin != "" && origin != "null" {
		return origin
	}
	host := cmp.Or(v.Header.Get("X-Forwarded-Host"), v.Host)
	if v.overTLS() {
		return "https://" + host
	}
	return "http://" + host
}
