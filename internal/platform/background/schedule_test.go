package background

import (
	"bytes"
	"context"
	"log/slog"
	"strings"
	"testing"
	"time"
)

func TestDaylightSavingNeitherSkipsNorDoublesARun(t *testing.T) {
	chicago, err := time.LoadLocation("America/Chicago")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ spec, after, want string }{
		{"30 2 * * *", "2026-03-07T08:30:00Z", "2026-03-08T08:30:00Z"}, // there is no 2:30, so 3:30
		{"30 2 * * *", "2026-03-08T08:30:00Z", "2026-03-09T07:30:00Z"},
		{"30 1 * * *", "2026-10-31T06:30:00Z", "2026-11-01T06:30:00Z"},
		{"30 1 * * *", "2026-11-01T06:30:00Z", "2026-11-02T07:30:00Z"}, // not at the second 1:30
		{"30 1 * * *", "2026-11-01T07:10:00Z", "2026-11-02T07:30:00Z"},
		{"@every 1h", "2026-11-01T06:30:00Z", "2026-11-01T07:30:00Z"},
	} {
		spec, err := ParseSchedule(c.spec)
		after, _ := time.Parse(time.RFC3339, c.after)
		if got := spec.Next(after, chicago).UTC().Format(time.RFC3339); err != nil || got != c.want {
			t.Errorf("%q after %s: got %s (%v), want %s", c.spec, c.after, got, err, c.want)
		}
	}
}

func TestBadSchedulesAreRefused(t *testing.T) {
	for _, text := range []string{"", "TZ=UTC", "hourly", "61 * * * *", "0 0 30 2 *"} {
		if _, err := ParseSchedule(text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

func TestAJobThatPanicsRunsAgain(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	var log bytes.Buffer
	runs := 0
	Run(ctx, slog.New(slog.NewTextHandler(&log, nil)), Job{Name: "flaky", Every: time.Millisecond, Run: func(context.Context) error {
		if runs++; runs == 1 {
			panic("boom")
		}
		stop()
		return nil
	}})
	if runs != 2 || !strings.Contains(log.String(), "boom") {
		t.Errorf("%d runs, and the log says %s", runs, &log)
	}
}
