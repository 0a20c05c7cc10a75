// Package text writes counts and lists in English.
package text

import (
	"strconv"
	"strings"
)

// Noun returns the form of a regular noun that goes with a count: "order" for 1, and "orders" for any other.
func Noun(count int, singular string) string {
	stem, endsInY := strings.CutSuffix(singular, "y")
	switch {
	case count == 1:
		return singular
	case strings.HasSuffix(singular, "s"):
		return singular + "es"
	case endsInY && strings.TrimRight(stem, "aeiou") == stem:
		return stem + "ies"
	}
	return singular + "s"
}

// Quantity is a count with its noun. It is formatted only when it is printed, so an unused reason costs little.
type Quantity struct {
	count int
	noun  string
}

// Count returns a Quantity that prints as "1 order" or "2 orders".
func Count(count int, singular string) Quantity { return Quantity{count, singular} }

func (q Quantity) String() string { return strconv.Itoa(q.count) + " " + Noun(q.count, q.noun) }

// List joins items with commas and a final conjunction, as in "a, b and c".
func List(items []string, conjunction string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
	}
	return strings.Join(items, "")
}
