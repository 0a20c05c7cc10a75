package console

import (
	"maps"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

// asksFirst reports whether the form wants to see what a rule would stop before it leaves the rule live.
func (v *visit) asksFirst() bool { return v.text(view.PreviewInput) != "" }

// showImpact answers with the share of orders, and with the same form to send once more.
func (v *visit) showImpact(verb string, id *string, version *int, input *api.RuleInput) error {
	answer, err := api.RuleImpact(v.Context(), id, version, input)
	if err != nil {
		return err
	}
	form := maps.Clone(v.Form)
	form.Del(view.PreviewInput)
	return v.showPart(verb, view.GoingLive(answer.RuleImpact, v.URL.Path, form, verb))
}
