package console

import (
	"cmp"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showKeys(v *visit) error {
	answer, err := api.Keys(v.Context())
	if err != nil {
		return err
	}
	var pluginKeys []string
	if answer.Pairing != nil {
		pluginKeys = answer.Pairing.KeyIds
	}
	return v.show(view.Keys(answer.ApiKeys, pluginKeys))
}

func createKey(v *visit) error {
	answer, err := api.CreateKey(v.Context(), v.text("name"), api.Role(v.text("role")))
	if err != nil {
		return err
	}
	return v.showPart("New key", view.Secret("The key for "+v.text("name"), answer.CreateApiKey.Secret, "/keys"))
}

func revokeKey(v *visit) error {
	answer, err := api.RevokeKey(v.Context(), v.id())
	if err != nil {
		return err
	}
	return v.done("Revoked the key of %s.", answer.RevokeApiKey.Name)
}

func showAuditLog(v *visit) error {
	answer, err := api.AuditLog(v.Context(), v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.AuditLog(answer.AuditLog))
}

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
	switch checked := answer.CheckPairing; {
	case checked == nil || checked.Problem != nil:
		return v.done("Goodfaith cannot change the shop’s orders.")
	case checked.PluginProblem != nil:
		return v.done("The plugin is not working. %s", *checked.PluginProblem)
	}
	return v.done("Goodfaith can change the shop’s orders, and found no problem with the plugin.")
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
