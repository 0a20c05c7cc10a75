package language

import (
	"slices"
	"strings"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
)

func TestEachFieldSaysHowItIsSpelt(t *testing.T) {
	numbers := strings.Fields("percent fraction money plain")
	for _, field := range allFields() {
		isText := strings.Contains(field.Type, "string")
		isPercentage := strings.Contains(strings.ToLower(field.Name+field.Description), "percent")
		switch {
		case isText && (field.Values == nil || field.spelling != "") && !rulelint.Kind(field.spelling).Valid():
			t.Errorf("%s needs a values tag that valueSets has, or a spelling tag that env.go lists", field.Name)
		case field.Type == "number" && !slices.Contains(numbers, field.spelling):
			t.Errorf("%s needs a spelling tag out of %v", field.Name, numbers)
		case isPercentage && field.Type != "bool" && field.spelling != "percent":
			t.Errorf(`%s reads as a percentage, so it needs spelling:"percent"`, field.Name)
		}
	}
}
