package console

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"regexp"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/form"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func settingsForm(ctx context.Context) (form.Fields, error) {
	schema, err := api.Introspect(ctx)
	if err != nil {
		return nil, err
	}
	return form.Of(schema, "SettingsInput", ""), nil
}

// readSettings lays a proposal, which is a SettingsInput as JSON, over what is saved.
func readSettings(ctx context.Context, fields form.Fields, proposal string) (values view.FormValues, err error) {
	var answer struct{ Settings, DefaultSettings map[string]any }
	if err := api.Do(ctx, "{ settings { ...All } defaultSettings { ...All } } fragment All on Settings "+fields.Selection(), &answer); err != nil {
		return values, err
	}
	values.Saved, values.Defaults = fields.Encode(answer.Settings), fields.Encode(answer.DefaultSettings)

	var patch map[string]any
	decoder := json.NewDecoder(strings.NewReader(cmp.Or(proposal, "{}")))
	decoder.UseNumber()
	if decoder.Decode(&patch) != nil {
		return values, api.Invalid("propose", "the proposed settings could not be read")
	}
	overlay(answer.Settings, patch)
	values.Shown = fields.Encode(answer.Settings)
	return values, nil
}

func overlay(settings, patch map[string]any) {
	for name, value := range patch {
		if group, isGroup := settings[name].(map[string]any); isGroup {
			inner, _ := value.(map[string]any)
			overlay(group, inner)
		} else if value != nil {
			settings[name] = value
		}
	}
}

func showSettings(v *visit) error {
	fields, err := settingsForm(v.Context())
	if err != nil {
		return err
	}
	var proposal string
	if v.frame.Me.Role == api.RoleAdmin { // others would take it for what is in force
		proposal = v.text("propose")
	}
	values, err := readSettings(v.Context(), fields, proposal)
	if err != nil {
		return err
	}
	answer, err := api.Presets(v.Context())
	if err != nil {
		return err
	}
	return v.show(view.Settings(fields, values, answer.Presets))
}

func suggestSettings(v *visit) error {
	answer, err := api.SuggestSettings(v.Context())
	if err != nil {
		return err
	}
	return v.showPart("Suggestions", view.Suggestions(answer.SuggestedSettings))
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
	changes, input, err := editedSettings(v)
	if err != nil {
		return err
	}
	answer, err := api.PreviewSettings(v.Context(), input)
	if err != nil {
		return inFormWords(err)
	}
	return v.showPart("Review the changes", view.SettingsReview(changes, v.PostForm, answer.PreviewSettings))
}

func saveSettings(v *visit) error {
	changes, input, err := editedSettings(v)
	if err != nil {
		return err
	}
	if _, err := api.UpdateSettings(v.Context(), input); err != nil {
		return inFormWords(err)
	}
	return v.doneAt("/settings", "Saved %s.", view.Plural(len(changes), "setting"))
}

var settingPath = regexp.MustCompile(`(^| )[a-z][A-Za-z]*(\.[a-z][A-Za-z]*)+ `)

// inFormWords names the settings in a message of the API as the form does.
func inFormWords(err error) error {
	if problem, known := errors.AsType[*api.Error](err); known {
		problem.Message = strings.TrimSpace(settingPath.ReplaceAllStringFunc(problem.Message, func(path string) string {
			return " “" + form.Title(strings.TrimSpace(path)) + "” "
		}))
	}
	return err
}
