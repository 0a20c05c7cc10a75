package console

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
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
	query := "{ settings { ...All } defaultSettings { ...All } } fragment All on Settings " + fields.Selection()
	if err := api.Do(ctx, query, &answer); err != nil {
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

func showUnderstanding(v *visit) error {
	answer, err := api.ShopUnderstanding(v.Context())
	if err != nil {
		return err
	}
	return v.show(view.Understanding(answer))
}

func reviewOverrule(v *visit) error {
	input, err := overruleInput(v)
	if err != nil {
		return err
	}
	answer, err := api.PreviewSettings(v.Context(), input)
	if err != nil {
		return inFormWords(err)
	}
	return v.showPart("Review the change", view.OverruleReview(v.PostForm, answer.PreviewSettings))
}

func saveOverrule(v *visit) error {
	input, err := overruleInput(v)
	if err != nil {
		return err
	}
	if _, err := api.UpdateSettings(v.Context(), input); err != nil {
		return inFormWords(err)
	}
	return v.doneAt("/understanding", "Saved. Scores follow in the background, and no rule fires.")
}

// overruleInput lays one form's change over what is saved now, so that two admins do not undo each other's work.
func overruleInput(v *visit) (map[string]any, error) {
	answer, err := api.SavedOverrules(v.Context())
	if err != nil {
		return nil, err
	}
	saved, patch := answer.Settings.Understanding, map[string]any{}
	lists := map[string][]string{
		"placeholderCustomers": saved.PlaceholderCustomers, "personalCustomers": saved.PersonalCustomers,
		"personalValues": saved.PersonalValues, "storeCredit": saved.StoreCredit,
		"sharedNetworks": saved.SharedNetworks, "personalNetworks": saved.PersonalNetworks,
	}
	value := v.text("value")
	for name, entries := range lists {
		others := slices.DeleteFunc(append([]string{}, entries...), func(entry string) bool { return entry == value })
		switch name {
		case v.text("addTo"):
			patch[name] = append(others, value)
		case v.text("removeFrom"):
			patch[name] = others
		}
	}
	switch setting := v.text("setting"); setting {
	case "statuses":
		patch[setting] = withMeaning(saved.Statuses, v.text("status"), api.Meaning(value))
	case "completesOrders":
		patch[setting] = value
	case "detectImports", "countMisdated":
		patch[setting] = value == "true"
	}
	if len(patch) == 0 {
		return nil, api.Invalid("", "nothing has been changed: reload the page and try again")
	}
	return map[string]any{"understanding": patch}, nil
}

// withMeaning sets the meaning of a status. A blank meaning lets Goodfaith infer it.
func withMeaning(saved []api.GivenMeaning, status string, meaning api.Meaning) []api.GivenMeaning {
	isIt := func(entry api.GivenMeaning) bool { return entry.Status == status }
	all := slices.DeleteFunc(append([]api.GivenMeaning{}, saved...), isIt)
	if meaning == "" {
		return all
	}
	return append(all, api.GivenMeaning{Status: status, Meaning: meaning})
}

func markShared(v *visit) error {
	if _, err := api.MarkShared(v.Context(), v.id()); err != nil {
		return err
	}
	return v.done("Marked as shared. Its links go in a moment; undo that under “How the shop is read”.")
}

func unmarkShared(v *visit) error {
	if _, err := api.UnmarkShared(v.Context(), v.id()); err != nil {
		return err
	}
	return v.done("The value links accounts again.")
}
