package holds

import (
	"fmt"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	day          = 24 * time.Hour
	momentLayout = "2 Jan 2006 at 15:04 MST"
)

// reminder is why somebody should look at a hold now.
type reminder struct {
	kind models.AlertKind
	text string
}

// awaitsReviewer is false for an unpaid order, which keeps nobody waiting, and once a decision has been taken.
func awaitsReviewer(hold *models.Hold) bool {
	return hold.Status == models.HoldHolding || hold.Status == models.HoldHeld || hold.Status == models.HoldReviewOnly
}

// Overdue reports whether a hold still waits for a decision after a reminder.
func Overdue(hold *models.Hold) bool { return awaitsReviewer(hold) && hold.Reminded }

// LapsesAt is when the authorisation of a held order may lapse, or zero if it has none. The order may be nil.
func LapsesAt(settings models.ReminderSettings, hold *models.Hold, order *models.Order) time.Time {
	if order == nil || !order.Traces.Uncaptured || !awaitsReviewer(hold) {
		return time.Time{}
	}
	days := settings.AuthorisationDays
	if capture, _ := plugins.CaptureBy(order.Gateway); capture.HonouredDays > 0 {
		days = min(days, capture.HonouredDays)
	}
	// The shop does not date an authorisation. It is no older than its order, so this errs on the early side.
	return order.CreatedAt.Add(time.Duration(days) * day)
}

// reminderDue gives the reminder that a hold should have by now and has not had, or nil.
func reminderDue(scorer *engine.Scorer, hold *models.Hold, order *models.Order, now time.Time) *reminder {
	if order == nil || !awaitsReviewer(hold) {
		return nil
	}
	settings := scorer.Settings().Reminders
	lapsesAt := LapsesAt(settings, hold, order)
	waited := now.Sub(waitingSince(hold, order))
	text := "The order has waited " + inWords(waited) + " for a decision."
	if !lapsesAt.IsZero() {
		text += " " + lapseInWords(lapsesAt.In(scorer.Shop().Location()), now)
	}
	warnsOfLapse := settings.LapseWarningHours > 0 && !lapsesAt.IsZero() && !hold.WarnedOfLapse
	switch {
	case warnsOfLapse && lapsesAt.Sub(now).Hours() <= settings.LapseWarningHours:
		return &reminder{models.AlertLapsing, text}
	case !hold.Reminded && settings.WaitingHours > 0 && waited.Hours() >= settings.WaitingHours:
		return &reminder{models.AlertHoldOverdue, text}
	}
	return nil
}

// waitingSince leaves out the time that the order took to be paid.
func waitingSince(hold *models.Hold, order *models.Order) time.Time {
	switch {
	case !hold.HeldAt.IsZero():
		return hold.HeldAt
	case order.PaidAt.After(hold.CreatedAt):
		return order.PaidAt
	}
	return hold.CreatedAt
}

func lapseInWords(at, now time.Time) string {
	if at.After(now) {
		return "Its payment is only authorised, and may lapse on " + at.Format(momentLayout) + "."
	}
	return "Its payment was only authorised, and may have lapsed on " + at.Format(momentLayout) +
		". See that it can still be captured before you ship."
}

func inWords(waited time.Duration) string {
	switch {
	case waited < 2*time.Minute:
		return "a moment"
	case waited < 2*time.Hour:
		return fmt.Sprintf("%d minutes", waited/time.Minute)
	case waited < 2*day:
		return fmt.Sprintf("%d hours", waited/time.Hour)
	}
	return fmt.Sprintf("%d days", waited/day)
}
