package watch

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestStretches(t *testing.T) {
	t.Parallel()
	// An order a minute: x fails, o is paid, and a space is an hour with none. The stretches are given in minutes.
	for orders, want := range map[string]string{
		"xxxxxxx":                      "[]",
		"ooxxxxxxxxoo":                 "[2-9]",
		"x xxxxxxxx":                   "[61-68]",
		"xxxxxxxxoxxooooooooox":        "[0-10]",
		"xxxxxxxxooooooooxxxxxxxx":     "[0-7 16-23]",
		"x x x x x x x x":              "[0-427]",
		strings.Repeat("xo", 50):       "[]",
		strings.Repeat("xoooooox", 40): "[]",
	} {
		stretches, start := Stretches{Threshold: 8}, time.Unix(1e9, 0)
		now := start
		for _, order := range orders {
			if order == ' ' {
				now = now.Add(time.Hour)
				continue
			}
			stretches.Add(now, order == 'x')
			now = now.Add(time.Minute)
		}
		var got []string
		for _, found := range stretches.Found {
			got = append(got, fmt.Sprint(found.From.Sub(start).Minutes(), "-", found.Through.Sub(start).Minutes()))
		}
		if fmt.Sprint(got) != want {
			t.Errorf("%q gave %v, not %s", orders, got, want)
		}
	}
}
