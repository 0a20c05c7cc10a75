package woo

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// WooCommerce writes an order in several steps, and its times have a resolution of one second. So a changed order
	// is read again at each poll, until one read has come this long after the change was first seen.
	settleTime = 3 * time.Second
	// The cursor lags by this much, because a row with a lower id can be committed after a row with a higher id.
	cursorLag = time.Minute
	// A change is remembered for this long after it was last seen, which is longer than a full sweep of the posts.
	changeMemory = 30 * time.Minute
	// modifiedOverlap covers a shop's wrong clock, and the hour that WooCommerce can lose when daylight saving ends.
	modifiedOverlap = 65 * time.Minute
	// sweepRows is the number of posts in one window of the search for modified orders.
	sweepRows = 4000
	// newestFulfilments is how many fulfilments a poll checks, because their table has no index on the time.
	newestFulfilments = 500
	// fulfilmentOverlap covers any time zone, because WooCommerce at first stored these times in the shop's zone.
	fulfilmentOverlap = 15 * time.Hour
)

// Watcher finds the orders that may have changed, with queries whose cost does not grow with the shop. Its state only
// saves work, so a new Watcher misses nothing. It is not safe for concurrent use.
type Watcher struct {
	seen       map[change]seenChange
	positions  []models.Cursor // the shop's position at recent polls
	sweepBelow int64
	swept      bool
}

// change is a sign that an order may have changed. The same sign compares equal at every poll that finds it.
type change struct {
	orderID int64
	kind    changeKind
	version int64 // the id of the new row, or the modified time
}

type changeKind byte

const (
	newRecord changeKind = iota
	newNote
	newMeta
	newModifiedTime
	newFulfilment
)

type seenChange struct {
	first, last time.Time
	settled     bool
}

// Poll calls read with the ids of the orders that may have changed since a cursor, and returns the cursor to save.
// With posts storage, a poll sweeps the newest posts and one other window, or all windows if thorough is set.
func (w *Watcher) Poll(
	ctx context.Context, r *Reader, from models.Cursor, now time.Time, thorough bool, read func([]int64) error,
) (models.Cursor, error) {
	end, err := r.Position(ctx, now)
	if err != nil {
		return from, err
	}
	from = w.rewind(from, end)
	changes, err := r.newRows(ctx, from, end)
	if err != nil {
		return from, err
	}
	modified, err := w.findModified(ctx, r, from.At, thorough || !w.swept)
	if err != nil {
		return from, err
	}
	changes = append(changes, modified...)

	ids := map[int64]bool{}
	for _, c := range changes {
		if !w.seen[c].settled {
			ids[c.orderID] = true
		}
	}
	if err := read(slices.Sorted(maps.Keys(ids))); err != nil {
		w.swept = false
		return from, err
	}
	w.swept = true
	w.remember(changes, now)
	return w.advance(from, end), nil
}

func (w *Watcher) findModified(ctx context.Context, r *Reader, since time.Time, thorough bool) ([]change, error) {
	if r.layout.storage == models.StorageHPOS {
		return r.modified(ctx, since, "1 = 1")
	}
	changes, below, err := r.sweep(ctx, since, math.MaxInt64)
	if !thorough && w.sweepBelow > 0 && w.sweepBelow < below {
		below = w.sweepBelow
	}
	for more := true; more && below > 0 && err == nil; more = thorough {
		var found []change
		found, below, err = r.sweep(ctx, since, below)
		changes = append(changes, found...)
	}
	if err != nil {
		return nil, err // the next poll sweeps the same window
	}
	w.sweepBelow = below
	return changes, nil
}

// rewind moves a cursor, and what the Watcher remembers, back to the shop's end wherever that is lower. The ids above
// the end are free again, and a shop that was restored from a backup gives them to new rows.
func (w *Watcher) rewind(cursor, end models.Cursor) models.Cursor {
	capped := func(c models.Cursor) models.Cursor {
		c.OrderID = min(c.OrderID, end.OrderID)
		c.MetaID = min(c.MetaID, end.MetaID)
		c.NoteID = min(c.NoteID, end.NoteID)
		return c
	}
	for i, position := range w.positions {
		w.positions[i] = capped(position)
	}
	newest := map[changeKind]int64{newRecord: end.OrderID, newMeta: end.MetaID, newNote: end.NoteID}
	maps.DeleteFunc(w.seen, func(c change, _ seenChange) bool {
		id, isRow := newest[c.kind]
		return isRow && c.version > id
	})
	return capped(cursor)
}

// NewestID returns the highest id in the shop's table of orders at the last poll that succeeded, or 0.
func (w *Watcher) NewestID() int64 {
	if len(w.positions) == 0 {
		return 0
	}
	return w.positions[len(w.positions)-1].OrderID
}

func (w *Watcher) remember(changes []change, now time.Time) {
	if w.seen == nil {
		w.seen = map[change]seenChange{}
	}
	for _, c := range changes {
		first := cmp.Or(w.seen[c].first, now)
		w.seen[c] = seenChange{first: first, last: now, settled: now.Sub(first) >= settleTime}
	}
	maps.DeleteFunc(w.seen, func(_ change, s seenChange) bool { return now.Sub(s.last) > changeMemory })
}

// advance returns the newest position that is at least cursorLag old, or the given cursor if there is none.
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

// Position returns a cursor with the highest ids of the shop's orders, meta and comments.
func (r *Reader) Position(ctx context.Context, now time.Time) (models.Cursor, error) {
	l, cursor := r.layout, models.Cursor{Storage: r.layout.storage, At: now}
	query := fmt.Sprintf(`SELECT (SELECT MAX(%s) FROM {}%s), (SELECT MAX(%s) FROM {}%s),
		(SELECT MAX(comment_ID) FROM {}comments)`, l.id, l.orders, l.metaID, l.meta)
	err := r.each(ctx, query, func(row row) {
		cursor.OrderID, cursor.MetaID, cursor.NoteID = row[0].int(), row[1].int(), row[2].int()
	})
	return cursor, err
}

// ownerOf returns SQL about the row o: the id of its order, and the condition that it is an order or a refund.
func (r *Reader) ownerOf() (owner, condition string) {
	l, kind := r.layout, r.exact("o."+r.layout.kind)
	return fmt.Sprintf("CASE WHEN %s = '%s' THEN o.%s ELSE o.%s END", kind, kindRefund, l.parent, l.id),
		fmt.Sprintf("%s IN ('%s', '%s')", kind, kindOrder, kindRefund)
}

// newRows finds the orders that are new between two cursors, or have gained a refund, a note, meta or a fulfilment.
func (r *Reader) newRows(ctx context.Context, from, to models.Cursor) ([]change, error) {
	l := r.layout
	owner, isOrder := r.ownerOf()
	searches := []struct {
		kind     changeKind
		from, to int64
		query    string
	}{
		{newRecord, from.OrderID, to.OrderID,
			fmt.Sprintf("SELECT %s, o.%s FROM {}%s o WHERE o.%[2]s > ? AND %[4]s", owner, l.id, l.orders, isOrder)},
		{newNote, from.NoteID, to.NoteID, "SELECT comment_post_ID, comment_ID FROM {}comments " +
			"WHERE comment_ID > ? AND " + r.exact("comment_type") + " = 'order_note'"},
		{newMeta, from.MetaID, to.MetaID,
			fmt.Sprintf("SELECT %s, m.%s FROM {}%s m JOIN {}%s o ON o.%s = m.%s WHERE m.%[2]s > ? AND %[7]s",
				owner, l.metaID, l.meta, l.orders, l.id, l.metaOwner, isOrder)},
	}
	changes, err := r.recentFulfilments(ctx, from.At)
	if err != nil {
		return nil, err
	}
	for _, search := range searches {
		if search.to <= search.from {
			continue
		}
		newest := map[int64]int64{} // the highest new row of each order
		keep := func(row row) { newest[row[0].int()] = max(newest[row[0].int()], row[1].int()) }
		if err := r.each(ctx, search.query, keep, search.from); err != nil {
			return nil, err
		}
		for orderID, rowID := range newest {
			changes = append(changes, change{orderID, search.kind, rowID})
		}
	}
	return changes, nil
}

// recentFulfilments finds the orders with a recently shipped parcel. A fulfilment need not change the order's own rows.
func (r *Reader) recentFulfilments(ctx context.Context, since time.Time) (changes []change, err error) {
	query := fmt.Sprintf(`SELECT entity_id, fulfillment_id FROM (
		SELECT * FROM {}wc_order_fulfillments ORDER BY fulfillment_id DESC LIMIT %d) newest
		WHERE entity_type = 'WC_Order' AND is_fulfilled = 1 AND date_updated >= ?`, newestFulfilments)
	err = r.each(ctx, query, func(row row) {
		changes = append(changes, change{row[0].int(), newFulfilment, row[1].int()})
	}, since.Add(-fulfilmentOverlap).UTC().Format(time.DateTime))
	return changes, ignoreMissingTable(err)
}

// modified finds the orders with a recent modified time, among the rows that match an SQL condition.
func (r *Reader) modified(ctx context.Context, since time.Time, where string, args ...any) ([]change, error) {
	l := r.layout
	owner, isOrder := r.ownerOf()
	query := fmt.Sprintf("SELECT %s, o.%s FROM {}%s o WHERE %s AND o.%[2]s >= ? AND %[5]s",
		owner, l.modified, l.orders, where, isOrder)
	var changes []change
	err := r.each(ctx, query, func(row row) {
		changes = append(changes, change{row[0].int(), newModifiedTime, parse.Time(row[1].text(), time.UTC).Unix()})
	}, append(args, since.Add(-modifiedOverlap).UTC().Format(time.DateTime))...)
	return changes, err
}

// sweep looks for modified orders in the window of posts just below an id, because posts have no index on their
// modified time. It also returns the id below which the next window lies, or 0 after the last window.
func (r *Reader) sweep(ctx context.Context, since time.Time, below int64) (changes []change, next int64, err error) {
	query := fmt.Sprintf("SELECT ID FROM {}posts WHERE ID < ? ORDER BY ID DESC LIMIT 1 OFFSET %d", sweepRows-1)
	next, err = r.queryInt(ctx, query, below)
	if err != nil {
		return nil, below, err
	}
	changes, err = r.modified(ctx, since, "o.ID >= ? AND o.ID < ?", next, below)
	return changes, next, err
}
