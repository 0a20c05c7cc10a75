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

// Kind is what a field's text stands for. Its values are those of the spelling tag on the fields of rules.
type Kind string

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

// Known has the values of one kind that a shop uses.
type Known struct {
	Values []string
	Names  map[string]string // values by what people call them
	// Complete is false where the shop may well have other values.
	Complete bool
}

// Mistake says why a text does not match a field.
type Mistake struct {
	Reason string
	Right  string // the text to write in its place, if there is one
	Advice string // what else to do
	// Unseen is set if the text is well formed, and so may match one day.
	Unseen bool
}

// Checker checks the texts that one field is compared with.
type Checker struct {
	style
	letters Case
	known   Known
	closed  bool // the field has no other values than the known ones

	// These are in the case in which the condition sees them.
	values   []string
	has      map[string]bool
	byLetter map[string]string // values by the bare letters of their own text and of their names
}

// New makes a Checker for a kind. forced is the case that the condition puts the field into first.
func New(kind Kind, known Known, forced Case) *Checker {
	c := &Checker{style: styles[kind], letters: forced, known: known}
	c.has, c.byLetter = map[string]bool{}, map[string]string{}
	if forced == AnyCase {
		c.letters = c.style.letters
	}
	for name, value := range known.Names {
		key := lettersOf(name)
		if other, taken := c.byLetter[key]; !taken || forced.Apply(value) < other {
			c.byLetter[key] = forced.Apply(value)
		}
	}
	for _, value := range known.Values {
		value = forced.Apply(value)
		c.values = append(c.values, value)
		c.has[value] = true
		c.byLetter[lettersOf(value)] = value
	}
	delete(c.byLetter, "")
	return c
}

// OneOf makes a Checker for a field that has only some values.
func OneOf(values []string, forced Case) *Checker {
	c := New(Free, Known{Values: values, Complete: true}, forced)
	c.closed = true
	c.plural = "values"
	if forced == AnyCase {
		c.letters = caseOf(strings.Join(values, ""))
	}
	return c
}

// Letters is the case that the field is in when it is compared.
func (c *Checker) Letters() Case { return c.letters }

// Knows reports whether a known value matches a text.
func (c *Checker) Knows(text string, use Use) bool {
	if use == Whole {
		return c.has[text]
	}
	return slices.ContainsFunc(c.values, func(value string) bool { return use.matches(value, text) })
}

// Check gives nil for a text that can match, as far as can be told.
func (c *Checker) Check(text string, use Use) *Mistake {
	if text == "" || c.Knows(text, use) {
		return nil
	}
	if mistake := c.Misspelt(text, use); mistake != nil {
		if mistake.Right == "" && mistake.Advice == "" {
			mistake.Right, mistake.Advice = c.nearest(text, use)
		}
		return mistake
	}
	if !c.known.Complete || use == Around {
		return nil
	}
	mistake := c.Unseen()
	mistake.Right, mistake.Advice = c.nearest(text, use)
	return mistake
}

// Unseen returns the mistake of asking for a value that the shop does not have, or nil if its values are unknown.
func (c *Checker) Unseen() *Mistake {
	switch {
	case c.closed:
		return &Mistake{Reason: "the field has no such value", Advice: c.listing()}
	case c.known.Complete:
		return &Mistake{Reason: c.unseen, Advice: c.listing(), Unseen: true}
	}
	return nil
}

func (c *Checker) listing() string {
	const mostListed = 12
	switch {
	case len(c.values) == 0 || len(c.values) > mostListed:
		return ""
	case c.closed:
		return "It can be " + strings.Join(c.values, ", ") + "."
	}
	return fmt.Sprintf("The shop's %s are %.400s.", c.plural, strings.Join(c.values, ", "))
}

// Misspelt is Check without reporting well-formed unseen values, and without the search for a near value. It is quick
// enough for each entry of a long list.
func (c *Checker) Misspelt(text string, use Use) *Mistake {
	if text == "" || c.Knows(text, use) {
		return nil
	}
	right := c.letters.Apply(text)
	mistake := &Mistake{Reason: "the field is in " + c.letters.String()}
	if use == Around {
		return mistake.withFix(text, right)
	}
	if tidy := c.trim(right, use); tidy != right {
		right = tidy
		mistake.Reason = "the text has a space or an unseen character too many"
	}
	if c.fix != nil {
		other := c.fix(c, right, use)
		if other != nil && other.Right == "" {
			return other
		}
		if other != nil {
			right = c.letters.Apply(other.Right)
			mistake.Reason = other.Reason
		}
	}
	if !c.prose && strings.Contains(right, "*") {
		return c.wildcard(right, use)
	}
	if c.Knows(right, use) {
		return mistake.withFix(text, right)
	}
	if value := c.byLetter[lettersOf(right)]; value != "" && (use == Whole || len(lettersOf(right)) > 1) {
		return c.suggestKnown(text, value)
	}
	if c.closed {
		return &Mistake{Reason: "the field has no such value"}
	}
	return mistake.withFix(text, right)
}

// withFix returns nil if the text needs no fix.
func (mistake *Mistake) withFix(text, right string) *Mistake {
	if right == text {
		return nil
	}
	mistake.Right = right
	return mistake
}

// suggestKnown proposes a known value with the same letters. For a kind with open-ended values, other punctuation is
// only reported as unseen, since save-10 and save10 can both be coupons.
func (c *Checker) suggestKnown(text, value string) *Mistake {
	if c.named != "" {
		return &Mistake{Reason: c.named, Right: value}
	}
	if c.closed {
		return &Mistake{Reason: "the field has no such value", Right: value}
	}
	return &Mistake{Reason: c.unseen, Right: value, Unseen: text == c.letters.Apply(text)}
}

// trim removes invisible characters and outer spaces, but keeps spaces where the text is a part of a field with spaces.
func (c *Checker) trim(text string, use Use) string {
	if !c.prose {
		text = strings.Map(dropInvisible, text)
	}
	spaceless := c.spaceless || c.closed
	if spaceless || use == Whole || use == Start {
		text = strings.TrimLeftFunc(text, unicode.IsSpace)
	}
	if spaceless || use == Whole || use == End {
		text = strings.TrimRightFunc(text, unicode.IsSpace)
	}
	return text
}

// dropInvisible removes the characters that come with text copied from a page. It keeps joiners, which some scripts
// need.
func dropInvisible(r rune) rune {
	if unicode.Is(unicode.Cf, r) && !unicode.Is(unicode.Join_Control, r) {
		return -1
	}
	return r
}

func (c *Checker) wildcard(text string, use Use) *Mistake {
	mistake := &Mistake{Reason: "* is no wildcard here", Advice: "Use startsWith, endsWith, contains or matches."}
	inner := strings.Trim(text, "*")
	opensStart, opensEnd := strings.HasPrefix(text, "*"), strings.HasSuffix(text, "*")
	switch {
	case inner == "" || strings.Contains(inner, "*"):
	case use == Inside, use == Start && !opensStart, use == End && !opensEnd:
		mistake.Right, mistake.Advice = inner, ""
	case opensStart && opensEnd:
		mistake.Advice = adviceToUse("contains", inner)
	case opensStart:
		mistake.Advice = adviceToUse("endsWith", inner)
	default:
		mistake.Advice = adviceToUse("startsWith", inner)
	}
	return mistake
}

// nearest gives the known value that a text is most likely a typo of, or else a list of them.
func (c *Checker) nearest(text string, use Use) (value, advice string) {
	const mostCompared, shortest, longest = 2000, 4, 100
	word := lettersOf(text)
	if use != Whole || len(word) < shortest || len(word) > longest || len(c.values) > mostCompared {
		return "", c.listing()
	}
	fewest := min(len(word)*2/5, 3) + 1
	for _, candidate := range c.values {
		if edits := levenshtein.ComputeDistance(word, lettersOf(candidate)); edits < fewest {
			value, fewest = candidate, edits
		}
	}
	if value == "" {
		return "", c.listing()
	}
	return value, ""
}

// lettersOf keeps only letters and digits, in lower case and without accents.
func lettersOf(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFD.String(text))
}

// Use is the part of a value that a text is compared with.
type Use int

// With Around, the text contains the value. With the others, the value contains the text.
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

type Case int

const (
	AnyCase Case = iota
	LowerCase
	UpperCase
)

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
