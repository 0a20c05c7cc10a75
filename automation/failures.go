package automation

import (
	"cmp"
	"fmt"
	"log/slog"
	"runtime/debug"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// safely turns a panic in a rule's work into an error.
func (e *Engine) safely(rule *models.Rule, work func() error) (err error) {
	defer func() {
		cause := recover()
		if cause == nil {
			return
		}
		cmp.Or(e.Log, slog.Default()).
			Error("a rule panicked", "rule", rule.ID, "cause", cause, "stack", string(debug.Stack()))
		err = fmt.Errorf("internal error: %v", cause)
	}()
	return work()
}

func describeFault(fault error) string {
	return strings.ToValidUTF8(fmt.Sprintf("The rule could not be carried out, and did nothing: %.300s", fault), "?")
}

// noteFailure keeps a rule's latest error, for the status.
func noteFailure(c *ledger.Change, ruleID int64, reason string) error {
	rule, err := c.Tx.Rule(ruleID)
	if err != nil {
		return err
	}
	rule.Failure = &models.Decision{At: c.Now, By: "the rule itself", Reason: reason}
	return c.Tx.PutRule(rule)
}
