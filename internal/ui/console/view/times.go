package view

import (
	"context"
	"time"
)

const day = 24 * time.Hour

func local(ctx context.Context, at time.Time, layout string) string {
	return at.In(frameOf(ctx).Zone).Format(layout)
}

func date(ctx context.Context, at time.Time) string { return local(ctx, at, "2 Jan 2006") }

func dateAndTime(ctx context.Context, at time.Time) string {
	return local(ctx, at, "2 Jan 2006, 15:04")
}

// length gives a duration in its largest unit that does not hide too much.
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
