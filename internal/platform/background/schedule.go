package background

import (
	"errors"
	"strings"
	"time"

	"github.com/robfig/cron/v3"

	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
)

// Schedule is a cron schedule that is read in the shop's time zone.
type Schedule struct{ schedule cron.Schedule }

// ParseSchedule reads five cron fields, or a descriptor such as @daily or @every 30m.
func ParseSchedule(text string) (Schedule, error) {
	text = strings.TrimSpace(text)
	// The parser panics on a zone with nothing after it.
	if strings.HasPrefix(text, "TZ=") || strings.HasPrefix(text, "CRON_TZ=") {
		return Schedule{}, errors.New("a schedule takes no time zone: it is read in the shop's")
	}
	parsed, err := cron.ParseStandard(text)
	if err != nil {
		return Schedule{}, errors.New(err.Error() + `: write five cron fields, such as "30 4 * * *", or "@every 30m"`)
	}
	if parsed.Next(time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)).IsZero() {
		return Schedule{}, errors.New("that date never comes")
	}
	return Schedule{parsed}, nil
}

// Next gives the first run after another. A time of day that daylight saving skips runs just after the gap, and one
// that it repeats runs once, because the schedule is worked out on the wall clock.
func (s Schedule) Next(after time.Time, zone *time.Location) time.Time {
	if _, isInterval := s.schedule.(cron.ConstantDelaySchedule); isInterval {
		return s.schedule.Next(after)
	}
	for wall := inZone(after.In(zone), time.UTC); ; {
		wall = s.schedule.Next(wall)
		if wall.IsZero() { // the library looks five years ahead
			return after.AddDate(100, 0, 0)
		}
		next := inZone(wall, zone)
		if early := wall.Sub(inZone(next, time.UTC)); early > 0 {
			next = next.Add(early)
		}
		if next.After(after) {
			return next
		}
	}
}

// Due reports whether a run has come due since the last one. However many were missed, one run makes up for them.
// A last run that is dated in the future makes a run due too.
func (s Schedule) Due(last, now time.Time, zone *time.Location) bool {
	return last.IsZero() || clock.IsAhead(last, now) || !s.Next(last, zone).After(now)
}

// inZone gives the same reading of the wall clock in another zone.
func inZone(t time.Time, zone *time.Location) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, zone)
}
