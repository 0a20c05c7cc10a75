package background

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestPacerPausesInProportionToTheWork(t *testing.T) {
	for name, c := range map[string]struct {
		busy        bool
		work, pause time.Duration
	}{
		"nobody waits":    {false, 10 * time.Millisecond, 0},
		"a short burst":   {true, shortestBurst - 1, 0},
		"an ordinary one": {true, 2 * time.Millisecond, 22 * time.Millisecond},
		"a very long one": {true, time.Minute, longestPause},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				pacer := Pacer{Busy: func() bool { return c.busy }}
				pacer.GiveWay()
				<-time.After(c.work) // on the bubble's clock
				before := time.Now()
				if busy, paused := pacer.GiveWay(), time.Since(before); busy != c.busy || paused != c.pause {
					t.Errorf("busy %v and paused for %v, want %v and %v", busy, paused, c.busy, c.pause)
				}
			})
		})
	}
}
