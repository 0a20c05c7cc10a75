package view

import (
	"cmp"
	"strings"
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
