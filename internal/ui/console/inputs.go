package console

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/form"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func (v *visit) id() string { return v.PathValue("id") }

func (v *visit) text(name string) string {
	return strings.TrimSpace(strings.ReplaceAll(v.FormValue(name), "\r\n", "\n"))
}

// optional gives nil for an input that was left blank.
func optional[T ~string](v *visit, name string) *T {
	if text := v.text(name); text != "" {
		return new(T(text))
	}
	return nil
}

// chosen gives the values of an input that can be repeated, less the blank ones.
func chosen[T ~string](v *visit, name string) (values []T) {
	for _, text := range v.Form[name] {
		if text != "" {
			values = append(values, T(text))
		}
	}
	return values
}

// yesOrNo gives nil for a choice of "any".
func (v *visit) yesOrNo(name string) *bool {
	if answer := v.text(name); slices.Contains([]string{"yes", "no"}, answer) {
		return new(answer == "yes")
	}
	return nil
}

// cursor is where the current page begins. The address holds the cursors of all pages so far, to allow going back.
func (v *visit) cursor() *string {
	if trail := v.Form["after"]; len(trail) > 0 {
		return &trail[len(trail)-1]
	}
	return nil
}

// reader parses inputs, and keeps the first failure.
type reader struct {
	*visit
	err error
}

func parse[T any](r *reader, name, expected string, convert func(string) (T, error)) *T {
	text := r.text(name)
	if text == "" {
		return nil
	}
	value, err := convert(text)
	if err != nil && r.err == nil {
		r.err = api.Invalid(name, "%s must be %s", form.Label(name), expected)
	}
	return &value
}

func (r *reader) whole(name string) *int {
	return parse(r, name, "a whole number", func(text string) (int, error) {
		number, err := strconv.ParseInt(text, 10, 32)
		return int(number), err
	})
}

func (r *reader) wholeOr(name string, fallback int) int {
	if number := r.whole(name); number != nil {
		return *number
	}
	return fallback
}

func (r *reader) number(name string) *float64 {
	return parse(r, name, "a number", func(text string) (float64, error) {
		number, err := strconv.ParseFloat(text, 64)
		if math.IsNaN(number) || math.IsInf(number, 0) {
			return 0, strconv.ErrRange
		}
		return number, err
	})
}

// day gives the start of a day in the shop's time zone.
func (r *reader) day(name string) *time.Time {
	return parse(r, name, "a date such as 2026-12-01", func(text string) (time.Time, error) {
		return time.ParseInLocation(time.DateOnly, text, r.frame.Zone)
	})
}

// minute reads a datetime-local input in the shop's time zone.
func (r *reader) minute(name string) *time.Time {
	return parse(r, name, "a date and a time", func(text string) (time.Time, error) {
		return time.ParseInLocation(view.MinuteLayout, text, r.frame.Zone)
	})
}

func commaSeparated(text string) []string {
	entries := []string{}
	for entry := range strings.SplitSeq(text, ",") {
		if entry = strings.TrimSpace(entry); entry != "" {
			entries = append(entries, entry)
		}
	}
	return entries
}
