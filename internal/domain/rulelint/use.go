package rulelint

import (
	"fmt"
	"strings"
)

// Use is the part of a value that a text is compared with.
type Use int

// The uses. With Around, it is the text that has the value in it.
const (
	Whole Use = iota
	Start
	End
	Inside
	Around
)

func (u Use) matches(value, text string) bool {
	switch u {
	case Whole:
		return value == text
	case Start:
		return strings.HasPrefix(value, text)
	case End:
		return strings.HasSuffix(value, text)
	case Inside:
		return strings.Contains(value, text)
	}
	return text == value // one value that fits says nothing of the others in the text
}

func adviceToUse(operator, text string) string { return fmt.Sprintf("Use %s %q.", operator, text) }

// Case is the case of a value's letters.
type Case int

// The cases.
const (
	AnyCase Case = iota
	LowerCase
	UpperCase
)

// Apply puts a text into the case.
func (c Case) Apply(text string) string {
	switch c {
	case LowerCase:
		return strings.ToLower(text)
	case UpperCase:
		return strings.ToUpper(text)
	}
	return text
}

func (c Case) String() string {
	return [...]string{"any case", "lower case", "capitals"}[c]
}

func caseOf(text string) Case {
	switch text {
	case strings.ToLower(text):
		return LowerCase
	case strings.ToUpper(text):
		return UpperCase
	}
	return AnyCase
}
