package view

import (
	"cmp"
	"context"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/form"
)

// look is how a value of an enum is shown: by a word or an icon, in a tone.
type look struct{ name, tone string }

func label[T ~string](name T) string { return form.Label(string(name)) }

func labels[T ~string](names []T) string {
	words := make([]string, len(names))
	for i, name := range names {
		words[i] = label(name)
	}
	return strings.Join(words, ", ")
}

// Sentence gives a message of the API a capital and a full stop. A name such as returns.highRate keeps its case.
func Sentence(message string) string {
	if message == "" {
		return ""
	}
	if word, _, _ := strings.Cut(message, " "); !strings.ContainsAny(word, ".@") && word == strings.ToLower(word) {
		message = capitalised(message)
	}
	if !strings.ContainsAny(message[len(message)-1:], ".?!") {
		message += "."
	}
	return message
}

func capitalised(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return pick(text == "", "", string(unicode.ToUpper(first))+text[size:])
}

func orZero[T any](pointer *T) (value T) {
	if pointer != nil {
		value = *pointer
	}
	return value
}

func nameOf(p api.Person) string { return cmp.Or(orZero(p.Name), orZero(p.Email), "Erased customer") }

func emailOf(p api.Person) string { return cmp.Or(orZero(p.Email), "Erased customer") }

func shortened(text string, most int) string {
	if letters := []rune(text); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return text
}

func pick[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

func segmentTone(segment api.Segment) string { return strings.ToLower(string(segment)) }

func pointsTone(points int) string { return pick(points < 0, "bad", "good") }

const day = 24 * time.Hour

func local(ctx context.Context, at time.Time, layout string) string {
	return at.In(frameOf(ctx).Zone).Format(layout)
}

func date(ctx context.Context, at time.Time) string { return local(ctx, at, "2 Jan 2006") }

func dateAndTime(ctx context.Context, at time.Time) string {
	return local(ctx, at, "2 Jan 2006, 15:04")
}

// length returns a duration in its largest unit that does not hide too much.
func length(d time.Duration) string {
	switch {
	case d < time.Minute:
		return Plural(int(max(d, 0).Seconds()), "second")
	case d < 2*time.Hour && d != time.Hour:
		return Plural(int(d.Minutes()), "minute")
	case d < 2*day && d != day:
		return Plural(int(d.Hours()), "hour")
	}
	return Plural(int(d/day), "day")
}

func ago(ctx context.Context, at time.Time) string {
	switch passed := frameOf(ctx).Now.Sub(at); {
	case passed <= -time.Second:
		return "in " + length(-passed)
	case passed < time.Minute:
		return "just now"
	case passed < 30*day:
		return length(passed) + " ago"
	}
	return date(ctx, at)
}

var newcomer = look{"New", "info"}

// concernKinds are the choices of the filter, the gravest first.
var concernKinds = []struct{ code, name string }{
	{"EMAIL_BORROWED", "Borrowed email"},
	{"DISPUTE_LOST", "Lost dispute"},
	{"DISPUTE_OPEN", "Open dispute"},
	{"LINKED_BLOCKED", "Linked to blocked"},
	{"LINKED_HIGH_RISK", "Linked to high risk"},
	{"NEAR_BLOCKED_ADDRESS", "Near a blocked address"},
	{"ALL_RETURNED", "Returned everything"},
	{"REFUSED_PARCELS", "Refused parcels"},
	{"COUPON_REUSED", "Coupon reused"},
	{"BLOCK_OUTDATED", "Block to review"},
}

// rated reports whether a customer's score and segment say something about them.
func rated(p api.Person) bool { return p.Scored || p.Allowlisted }

// standingOf is a customer's segment or, if they have earned none, what is shown in its place.
func standingOf(p api.Person) look {
	switch {
	case rated(p):
		return look{label(p.Segment), segmentTone(p.Segment)}
	case p.Placeholder:
		return look{"Placeholder email", "neutral"}
	case len(p.Concerns) > 0:
		return look{p.Concerns[0].Label, "warn"}
	}
	return newcomer
}

const noScore = "–"

func scoreOf(p api.Person) string { return pick(rated(p), count(p.Score), noScore) }
