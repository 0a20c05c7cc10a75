package training

import (
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

var noon = time.Date(2026, time.December, 1, 12, 0, 0, 0, time.UTC)

func TestAnOrderIsJudgedByAVersionThatHasNotSeenIt(t *testing.T) {
	versions := []Version{{Number: 2, From: noon}, {Number: 1, From: noon.Add(Interval)}}
	shelf := &Versions{
		latest:   func() (Version, error) { return versions[1], nil },
		versions: func() ([]Version, error) { return versions, nil },
	}
	for placed, want := range map[time.Duration]int{-time.Second: 0, 0: 2, Interval - time.Second: 2, Interval: 1} {
		got, err := shelf.versionFor(&models.Order{ID: 9, CreatedAt: noon.Add(placed)})
		if err != nil || got.Number != want {
			t.Errorf("an order placed %v after the first gets version %d, %v", placed, got.Number, err)
		}
	}
}

func TestWhatBringsATrainingForward(t *testing.T) {
	last := Version{Number: 1, From: noon, Settings: 1, Orders: 1000}
	for name, story := range map[string]struct {
		after    time.Duration
		settings int64
		orders   int
		due      bool
	}{
		"a quiet week is nearly over":   {Interval - time.Second, 1, 1199, false},
		"it is over":                    {Interval, 1, 1000, true},
		"the shop has grown by a fifth": {time.Second, 1, 1200, true},
		"settings are being edited":     {afterSettings - time.Second, 2, 1000, false},
		"settings have changed":         {afterSettings, 2, 1000, true},
	} {
		next := Version{From: noon.Add(story.after), Settings: story.settings, Orders: story.orders}
		if got := isDue(last, next); got != story.due {
			t.Errorf("%s: due is %v", name, got)
		}
	}
}
