package console

import (
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showKeys(v *visit) error {
	answer, err := api.Keys(v.Context())
	if err != nil {
		return err
	}
	return v.show(view.Keys(answer.ApiKeys))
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
