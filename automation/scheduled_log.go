package automation

import (
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// examplesPerRun is how many matches a scheduled run logs of each sort that changes nothing. The rest are counted.
const examplesPerRun = 5

// isIdle reports whether a firing found nothing to do.
func isIdle(evaluation *models.Evaluation) bool {
	return !slices.ContainsFunc(evaluation.Actions, func(a models.ActionResult) bool {
		return a.Status != models.ActionSkipped
	})
}

// countInRun counts an evaluation of a scheduled run, and reports whether it deserves its own entry in the log.
func countInRun(run *models.RunCounts, evaluation *models.Evaluation) bool {
	switch {
	case evaluation.Outcome == models.OutcomeFailed:
		run.Failed++
		return run.Failed <= examplesPerRun
	case evaluation.Outcome == models.OutcomeFired && isIdle(evaluation):
		run.Idle++
		return run.Idle <= examplesPerRun
	case evaluation.Outcome == models.OutcomeFired:
		run.Fired++
		return true
	case strings.HasPrefix(evaluation.Reason, heldBack):
		run.HeldBack++
		return run.HeldBack <= examplesPerRun
	}
	run.Unmatched++
	return false
}

// logRun sums up a finished run in one entry, unless each customer has had their own.
func logRun(c *ledger.Change, rule *compiled, run models.RunCounts) error {
	if run.Unmatched == 0 && max(run.Idle, run.HeldBack, run.Failed) <= examplesPerRun {
		return nil
	}
	parts := []string{fmt.Sprintf("fired on %d", run.Fired)}
	for _, part := range []struct {
		count int
		words string
	}{
		{run.Idle, "had nothing left to do for"}, {run.HeldBack, "was held back by a cooldown or a pause on"},
		{run.Failed, "failed on"}, {run.Unmatched, "did not match"},
	} {
		if part.count > 0 {
			parts = append(parts, fmt.Sprint(part.words, " ", part.count))
		}
	}
	customers := run.Fired + run.Idle + run.HeldBack + run.Failed + run.Unmatched
	summary := rule.blankEvaluation(models.Event{At: c.Now})
	summary.ID, summary.Outcome = c.NextID("evaluation"), models.OutcomeSkipped
	summary.Reason = fmt.Sprintf("Of %d customers, this run %s.", customers, strings.Join(parts, ", "))
	return c.Tx.AddEvaluations([]*models.Evaluation{summary})
}
