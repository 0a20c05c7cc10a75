// Package rulelint tells why a text in a rule will never match a field, and how it should be written.
package rulelint

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// Kind is what a field's text stands for. Its values are those of the spelling tag in automation/env.go.
type Kind string

// The kinds.
const (
	Email    Kind = "email"
	Domain   Kind = "domain"
	Country  Kind = "country"
	Currency Kind = "currency"
	Status   Kind = "status"
	Gateway  Kind = "gateway"
	Coupon   Kind = "coupon"
	Category Kind = "category"
	Tag      Kind = "tag"
	Postcode Kind = "postcode"
	Method   Kind = "method"
	Lower    Kind = "lower"
	Free     Kind = "free"
)

// Known is what a shop has of one kind.
type Known struct {
	Values []string
	Names  map[string]string // values by what people call them
	// Complete is false where the shop may well have other values.
	Complete bool
}

// Slip is why a text does not match.
type Slip struct {
	Reason string
	Right  string // the text to write in its place, if there is one
	Advice string // what else to do
	// Unseen is set if the text is well formed, and so may match one day.
	Unseen bool
}

// Speller checks the texts that one field is compared with.
type Speller struct {
	style
	letters Case
	known   Known
	closed  bool // the field has no other values than the known ones

	// These are in the case in which the condition sees them.
	values   []string
	has      map[string]bool
	byLetter map[string]string // values by the bare letters of their own text and of their names
}

// New makes a Speller for a kind. forced is the case that the condition puts the field into first.
func New(kind Kind, known Known, forced Case) *Speller {
	s := &Speller{style: styles[kind], letters: forced, known: known}
	s.has, s.byLetter = map[string]bool{}, map[string]string{}
	if forced == AnyCase {
		s.letters = s.style.letters
	}
	for name, value := range known.Names {
		key := bare(name)
		if other, taken := s.byLetter[key]; !taken || forced.Apply(value) < other {
			s.byLetter[key] = forced.Apply(value)
		}
	}
	for _, value := range known.Values {
		value = forced.Apply(value)
		s.values = append(s.values, value)
		s.has[value] = true
		s.byLetter[bare(value)] = value
	}
	delete(s.byLetter, "")
	return s
}

// OneOf makes a Speller for a field that has only some values.
func OneOf(values []string, forced Case) *Speller {
	s := New(Free, Known{Values: values, Complete: true}, forced)
	s.closed = true
	s.plural = "values"
	if forced == AnyCase {
		s.letters = caseOf(strings.Join(values, ""))
	}
	return s
}

// Letters is the case that the field is in when it is compared.
func (s *Speller) Letters() Case { return s.letters }

// Knows reports whether a known value matches a text.
func (s *Speller) Knows(text string, use Use) bool {
	if use == Whole {
		return s.has[text]
	}
	return slices.ContainsFunc(s.values, func(value string) bool { return use.matches(value, text) })
}

// Check gives nil for a text that can match, as far as can be told.
func (s *Speller) Check(text string, use Use) *Slip {
	if text == "" || s.Knows(text, use) {
		return nil
	}
	if slip := s.Misspelt(text, use); slip != nil {
		if slip.Right == "" && slip.Advice == "" {
			slip.Right, slip.Advice = s.nearest(text, use)
		}
		return slip
	}
	if !s.known.Complete || use == Around {
		return nil
	}
	slip := s.Unseen()
	slip.Right, slip.Advice = s.nearest(text, use)
	return slip
}

// Unseen is the slip of asking for what the shop does not have. It is nil if that cannot be told.
func (s *Speller) Unseen() *Slip {
	switch {
	case s.closed:
		return &Slip{Reason: "the field has no such value", Advice: s.listing()}
	case s.known.Complete:
		return &Slip{Reason: s.unseen, Advice: s.listing(), Unseen: true}
	}
	return nil
}

func (s *Speller) listing() string {
	const mostListed = 12
	switch {
	case len(s.values) == 0 || len(s.values) > mostListed:
		return ""
	case s.closed:
		return "It can be " + strings.Join(s.values, ", ") + "."
	}
	return fmt.Sprintf("The shop's %s are %.400s.", s.plural, strings.Join(s.values, ", "))
}

// Misspelt is Check without what is merely unseen, and without the search for a near value. It is quick enough for
// each entry of a long list.
func (s *Speller) Misspelt(text string, use Use) *Slip {
	if text == "" || s.Knows(text, use) {
		return nil
	}
	right := s.letters.Apply(text)
	slip := &Slip{Reason: "the field is in " + s.letters.String()}
	if use == Around {
		return slip.mending(text, right)
	}
	if tidy := s.trim(right, use); tidy != right {
		right = tidy
		slip.Reason = "the text has a space or an unseen character too many"
	}
	if s.mend != nil {
		other := s.mend(s, right, use)
		if other != nil && other.Right == "" {
			return other
		}
		if other != nil {
			right = s.letters.Apply(other.Right)
			slip.Reason = other.Reason
		}
	}
	if !s.prose && strings.Contains(right, "*") {
		return s.wildcard(right, use)
	}
	if s.Knows(right, use) {
		return slip.mending(text, right)
	}
	if value := s.byLetter[bare(right)]; value != "" && (use == Whole || len(bare(right)) > 1) {
		return s.respelt(text, value)
	}
	if s.closed {
		return &Slip{Reason: "the field has no such value"}
	}
	return slip.mending(text, right)
}

// mending gives nil if the text is right as it is.
func (slip *Slip) mending(text, right string) *Slip {
	if right == text {
		return nil
	}
	slip.Right = right
	return slip
}

// respelt does not call an open kind's text wrong for its punctuation alone: save-10 and save10 can both be coupons.
func (s *Speller) respelt(text, value string) *Slip {
	if s.named != "" {
		return &Slip{Reason: s.named, Right: value}
	}
	if s.closed {
		return &Slip{Reason: "the field has no such value", Right: value}
	}
	return &Slip{Reason: s.unseen, Right: value, Unseen: text == s.letters.Apply(text)}
}

// trim leaves the spaces of a part where the field can have them.
func (s *Speller) trim(text string, use Use) string {
	if !s.prose {
		text = strings.Map(dropInvisible, text)
	}
	spaceless := s.spaceless || s.closed
	if spaceless || use == Whole || use == Start {
		text = strings.TrimLeftFunc(text, unicode.IsSpace)
	}
	if spaceless || use == Whole || use == End {
		text = strings.TrimRightFunc(text, unicode.IsSpace)
	}
	return text
}

// dropInvisible takes out what comes along when text is copied from a page. Joiners are part of some scripts.
func dropInvisible(r rune) rune {
	if unicode.Is(unicode.Cf, r) && !unicode.Is(unicode.Join_Control, r) {
		return -1
	}
	return r
}

func (s *Speller) wildcard(text string, use Use) *Slip {
	slip := &Slip{Reason: "* is no wildcard here", Advice: "Use startsWith, endsWith, contains or matches."}
	inner := strings.Trim(text, "*")
	opensStart, opensEnd := strings.HasPrefix(text, "*"), strings.HasSuffix(text, "*")
	switch {
	case inner == "" || strings.Contains(inner, "*"):
	case use == Inside, use == Start && !opensStart, use == End && !opensEnd:
		slip.Right, slip.Advice = inner, ""
	case opensStart && opensEnd:
		slip.Advice = adviceToUse("contains", inner)
	case opensStart:
		slip.Advice = adviceToUse("endsWith", inner)
	default:
		slip.Advice = adviceToUse("startsWith", inner)
	}
	return slip
}

// nearest gives the known value that a text is most likely a typo of, or else a list of them.
func (s *Speller) nearest(text string, use Use) (value, advice string) {
	const mostCompared, shortest, longest = 2000, 4, 100
	word := bare(text)
	if use != Whole || len(word) < shortest || len(word) > longest || len(s.values) > mostCompared {
		return "", s.listing()
	}
	fewest := min(len(word)*2/5, 3) + 1
	for _, candidate := range s.values {
		if edits := levenshtein.ComputeDistance(word, bare(candidate)); edits < fewest {
			value, fewest = candidate, edits
		}
	}
	if value == "" {
		return "", s.listing()
	}
	return value, ""
}

// bare keeps only letters and digits, in lower case and without accents.
func bare(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFD.String(text))
}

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
