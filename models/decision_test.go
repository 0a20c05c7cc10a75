package models_test

import (
	"testing"

	"github.com/goodfaith-dev/goodfaith/models"
)

func TestARulesDecisionIsToldFromAPersons(t *testing.T) {
	for name, c := range map[string]struct {
		decision *models.Decision
		byRule   bool
	}{
		"none":                          {nil, false},
		"a rule":                        {&models.Decision{By: "rule Big orders", RuleID: 3}, true},
		"a rule of the first release":   {&models.Decision{By: "rule Big orders"}, true},
		"a key that is named as a rule": {&models.Decision{By: "rule Big orders", KeyID: "ab12"}, false},
		"the command line":              {&models.Decision{By: "command line"}, false},
	} {
		if got := c.decision.ByRule(); got != c.byRule {
			t.Errorf("%s: ByRule is %t", name, got)
		}
	}
}
