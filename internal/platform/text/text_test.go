package text

import (
	"fmt"
	"testing"
)

func TestACountAgreesWithItsNoun(t *testing.T) {
	for want, quantity := range map[string]Quantity{
		"0 orders":             Count(0, "order"),
		"1 order":              Count(1, "order"),
		"1200 orders":          Count(1200, "order"),
		"1 country":            Count(1, "country"),
		"2 countries":          Count(2, "country"),
		"2 days":               Count(2, "day"),
		"2 keys":               Count(2, "key"),
		"2 shipping addresses": Count(2, "shipping address"),
	} {
		if got := fmt.Sprint(quantity); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAListHasOneConjunction(t *testing.T) {
	items := []string{"a", "b", "c"}
	for length, want := range []string{"", "a", "a or b", "a, b or c"} {
		if got := List(items[:length], "or"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
