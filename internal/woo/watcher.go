package woo

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// An order is written in several steps, and times have one-second resolution, so a touched order is read again
	// until one read has come this long after the touch was first seen.
	settleTime = 3 * time.Second
	// The cursor trails by this much, because a row with a lower id can be committed after one with a higher id.
	cursorLag = time.Minute
	// A touch is remembered for this long after it was last listed, which outlasts a sweep of the posts.
	touchMemory = 30 * time.Minute
)

// Watcher finds the orders that may have changed, with queries whose cost does not grow with the shop. All that it
// remembers only saves work: a new Watcher misses nothing. It is not safe for concurrent use.
type Watcher struct {
	seen       map[touch]sighting
	positions  []models.Cursor // where the feeds ended at recent polls
	sweepBelow int64
	swept      bool
}

type sighting struct {
	first, last time.Time
	settled     bool
}

// Poll passes the ids of orders that may have changed since a cursor to read, and returns the cursor to keep.
// On posts storage a poll sweeps the newest posts and one other window, or all of them if thorough is set.
func (w *Watcher) Poll(ctx context.Context, r *Reader, from models.Cursor, now time.Time, thorough bool, read func([]int64) error) (models.Cursor, error) {
	end, err := r.Position(ctx, now)
	if err != nil {
		return from, err
	}
	touches, err := r.newRows(ctx, from, end)
	if err != nil {
		return from, err
	}
	modified, err := w.findModified(ctx, r, from.At, thorough || !w.swept)
	if err != nil {
		return from, err
	}
	touches = append(touches, modified...)

	ids := map[int64]bool{}
	for _, t := range touches {
		if !w.seen[t].settled {
			ids[t.orderID] = true
		}
	}
	if err := read(slices.Sorted(maps.Keys(ids))); err != nil {
		w.swept = false
		return from, err
	}
	w.swept = true
	w.remember(touches, now)
	return w.advance(from, end), nil
}

func (w *Watcher) findModified(ctx context.Context, r *Reader, since time.Time, thorough bool) ([]touch, error) {
	if r.layout.storage == models.StorageHPOS {
		return r.modified(ctx, since, "1 = 1")
	}
	touches, below, err := r.sweep(ctx, since, sweepStart)
	if !thorough && w.sweepBelow > 0 && w.sweepBelow < below {
		below = w.sweepBelow
	}
	for more := true; more && below > 0 && err == nil; more = thorough {
		var found []touch
		found, below, err = r.sweep(ctx, since, below)
		touches = append(touches, found...)
	}
	w.sweepBelow = below
	return touches, err
}

func (w *Watcher) remember(touches []touch, now time.Time) {
	if w.seen == nil {
		w.seen = map[touch]sighting{}
	}
	for _, t := range touches {
		first := firstTime(w.seen[t].first, now)
		w.seen[t] = sighting{first: first, last: now, settled: now.Sub(first) >= settleTime}
	}
	maps.DeleteFunc(w.seen, func(_ touch, s sighting) bool { return now.Sub(s.last) > touchMemory })
}

func (w *Watcher) advance(cursor, end models.Cursor) models.Cursor {
	w.positions = append(w.positions, end)
	for end.At.Sub(w.positions[0].At) >= cursorLag {
		if w.positions[0].Storage == end.Storage {
			cursor = w.positions[0]
		}
		w.positions = w.positions[1:]
	}
	return cursor
}
