// Package rulelint tells why a text in a rule will never match a field, and how it should be written.
package rulelint

import (
	"fmt"
	"slices"
	"strings"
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
