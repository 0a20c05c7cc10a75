package console

import (
	"context"
	"net/url"

	"github.com/goodfaith-dev/goodfaith/internal/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/console/form"
	"github.com/goodfaith-dev/goodfaith/internal/console/view"
)

func settingsForm(ctx context.Context) (form.Fields, error) {
	schema, err := api.Introspect(ctx)
	if err != nil {
		return nil, err
	}
	return form.Of(schema, "SettingsInput", ""), nil
}

func readSettings(ctx context.Context, fields form.Fields) (saved, defaults url.Values, err error) {
	var answer struct{ Settings, DefaultSettings map[string]any }
	err = api.Do(ctx, "{ settings { ...All } defaultSettings { ...All } } fragment All on Settings "+fields.Selection(), &answer)
	return fields.Encode(answer.Settings), fields.Encode(answer.DefaultSettings), err
}

func showSettings(v *visit) error {
	fields, err := settingsForm(v.Context())
	if err != nil {
		return err
	}
	saved, defaults, err := readSettings(v.Context(), fields)
	if err != nil {
		return err
	}
	return v.show(view.Settings(fields, view.FormValues{Shown: saved, Saved: saved, Defaults: defaults}))
}

// editedSettings takes only what the visitor changed, so that two admins do not undo each other's work.
func editedSettings(v *visit) (changes []form.Change, input map[string]any, err error) {
	fields, err := settingsForm(v.Context())
	if err != nil {
		return nil, nil, err
	}
	changes = fields.Changes(v.PostForm)
	if len(changes) == 0 {
		return nil, nil, api.Invalid("", "no setting has been changed")
	}
	input, err = form.Patch(changes, v.PostForm)
	return changes, input, err
}

func reviewSettings(v *visit) error {
	changes, _, err := editedSettings(v)
	if err != nil {
		return err
	}
	return v.showPart("Review the changes", view.SettingsReview(changes, v.PostForm))
}

func saveSettings(v *visit) error {
	changes, input, err := editedSettings(v)
	if err != nil {
		return err
	}
	if _, err := api.UpdateSettings(v.Context(), input); err != nil {
		return err
	}
	return v.doneAt("/settings", "Saved %s.", view.Plural(len(changes), "setting"))
}
