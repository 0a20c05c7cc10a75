package baselines

import "time"

// Week numbers the editions of the norms. Each takes effect on a Monday at 00:00 UTC, and knows nothing later.
type Week int32

const (
	weekSeconds = 7 * 24 * 60 * 60
	firstMonday = 4 * 24 * 60 * 60 // in Unix time
)

// WeekAt is the edition in force at a moment.
func WeekAt(at time.Time) Week { return Week(max(at.Unix()-firstMonday, 0) / weekSeconds) }

// WeekKnowing is the first edition that knows of what happened at a moment.
func WeekKnowing(at time.Time) Week { return WeekAt(at.Add(-time.Second)) + 1 }

// Start is when the edition takes effect.
func (w Week) Start() time.Time { return time.Unix(firstMonday+int64(w)*weekSeconds, 0).UTC() }
