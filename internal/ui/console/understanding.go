package console

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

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

// withMeaning takes a blank meaning to leave the status to Goodfaith.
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
