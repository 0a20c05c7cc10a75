package console

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showRuleUndo(v *visit) error {
	in := &reader{visit: v}
	from, to := in.minute("from"), in.minute("to")
	if in.err != nil {
		return in.err
	}
	if from == nil {
		from = new(v.frame.Now.Add(-24 * time.Hour).Truncate(time.Minute))
	}
	if to != nil {
		to = new(to.Add(59 * time.Second))
	}
	if to != nil && to.After(v.frame.Now) { // what the rule does after this preview is not to be undone unseen
		to = nil
	}
	answer, err := api.PreviewRuleUndo(v.Context(), v.id(), *from, to, optional[api.UndoOutcome](v, "outcome"),
		v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.RuleUndo(answer.PreviewRuleUndo))
}

func undoRule(v *visit) error {
	in := &reader{visit: v}
	exact := func(text string) (time.Time, error) { return time.Parse(time.RFC3339, text) }
	from, to := parse(in, "from", "a time", exact), parse(in, "to", "a time", exact)
	if in.err != nil {
		return in.err
	}
	if from == nil {
		from = &v.frame.Now
	}
	answer, err := api.UndoRule(v.Context(), v.id(), *from, to)
	if err != nil {
		return err
	}
	return v.done("Undid %s.", view.Plural(answer.UndoRule.Undone, "action"))
}

func init() {
	routes["GET /rules/{id}/undo"], routes["POST /rules/{id}/undo"] = showRuleUndo, undoRule
}
