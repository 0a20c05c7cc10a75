package language_test

import (
	"testing"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/automation/internal/language"
)

func TestNoTemplateGetsAWarning(t *testing.T) {
	for _, template := range automation.Templates() {
		warnings, err := language.SampleProofreader().Warnings(template.Definition.Condition)
		if warnings != nil || err != nil {
			t.Errorf("%s: %v, %v", template.Key, warnings, err)
		}
	}
}
