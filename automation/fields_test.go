package automation

import (
	"slices"
	"strings"
	"testing"
)

func TestEachFieldSaysHowItIsSpelt(t *testing.T) {
	texts := strings.Fields("email domain country currency status gateway coupon category tag lower free")
	numbers := strings.Fields("percent fraction money plain")
	for _, field := range allFields() {
		isText := strings.Contains(field.Type, "string")
		isPercentage := strings.Contains(strings.ToLower(field.Name+field.Description), "percent")
		switch {
		case isText && (field.Values == nil || field.spelling != "") && !slices.Contains(texts, field.spelling):
			t.Errorf("%s needs a values tag that valueSets has, or a spelling tag out of %v", field.Name, texts)
		case field.Type == "number" && !slices.Contains(numbers, field.spelling):
			t.Errorf("%s needs a spelling tag out of %v", field.Name, numbers)
		case isPercentage && field.Type != "bool" && field.spelling != "percent":
			t.Errorf(`%s reads as a percentage, so it needs spelling:"percent"`, field.Name)
		}
	}
}
