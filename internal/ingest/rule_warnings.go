package ingest

import (
	"fmt"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// failureShownFor is how long the status tells of a rule's error, unless the rule is edited first.
const failureShownFor = 7 * 24 * time.Hour

// RuleFailureWarnings tells of the rules that have failed lately.
func RuleFailureWarnings(rules []*models.Rule, now time.Time) (warnings []string) {
	for _, rule := range rules {
		if failure := rule.Failure; failure != nil && !rule.Deleted && now.Sub(failure.At) < failureShownFor {
			at := failure.At.UTC().Format(time.RFC3339)
			warnings = append(warnings, fmt.Sprintf("The rule %q last failed at %s. %s", rule.Name, at, failure.Reason))
		}
	}
	return warnings
}
