package chart

import (
	"fmt"
	"strings"
	"time"
)

// History is a value from 0 to 100 that holds from each point until the next.
type History struct {
	Title  string
	Tone   string
	Points []Point // oldest first, at least one
	Until  time.Time
	Format Format
	Date   func(time.Time) string
}

// Point is where a History takes a new value.
type Point struct {
	At    time.Time
	Value float64
	Note  string
}

func (h History) span() time.Duration { return max(h.Until.Sub(h.Points[0].At), time.Second) }

func (h History) x(at time.Time) float64 {
	return clamp(100 * float64(at.Sub(h.Points[0].At)) / float64(h.span()))
}

// path is in a box of 100 by 100.
func (h History) path() string {
	var path strings.Builder
	fmt.Fprintf(&path, "M0 %.2f", percentAxis.y(h.Points[0].Value))
	for _, point := range h.Points[1:] {
		fmt.Fprintf(&path, "H%.2fV%.2f", h.x(point.At), percentAxis.y(point.Value))
	}
	return path.String() + "H100"
}

func (h History) tooltip(point Point) string {
	return strings.TrimSpace(h.Date(point.At) + ": " + h.Format(point.Value) + "\n" + point.Note)
}

func (h History) description() string {
	first, last := h.Points[0], h.Points[len(h.Points)-1]
	return fmt.Sprintf("%s: from %s on %s to %s now", h.Title, h.Format(first.Value), h.Date(first.At), h.Format(last.Value))
}
