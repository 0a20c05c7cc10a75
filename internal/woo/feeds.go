package woo

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// modifiedOverlap covers a shop whose clock is off, and the hour that WooCommerce can lose when daylight saving ends.
	modifiedOverlap = 65 * time.Minute
	// sweepRows is how many posts one window of the search for modified orders looks at.
	sweepRows = 4000
)

type feed byte

const (
	feedNew feed = iota
	feedNote
	feedMeta
	feedModified
	feedFulfilment
)

// touch is a sign that an order may have changed. The same sign always compares equal.
type touch struct {
	orderID int64
	feed    feed
	mark    int64
}

// Position gives the end of each of the shop's feeds.
func (r *Reader) Position(ctx context.Context, now time.Time) (models.Cursor, error) {
	l, cursor := r.layout, models.Cursor{Storage: r.layout.storage, At: now}
	query := fmt.Sprintf("SELECT (SELECT MAX(%s) FROM {}%s), (SELECT MAX(%s) FROM {}%s), (SELECT MAX(comment_ID) FROM {}comments)",
		l.id, l.orders, l.metaID, l.meta)
	err := r.each(ctx, query, func(row row) { cursor.OrderID, cursor.MetaID, cursor.NoteID = row[0].int(), row[1].int(), row[2].int() })
	return cursor, err
}

// ownerOf is the SQL for the order that the row o is or belongs to, and the condition that it is an order or a refund.
func (r *Reader) ownerOf() (owner, condition string) {
	l, kind := r.layout, r.exact("o."+r.layout.kind)
	return fmt.Sprintf("CASE WHEN %s = '%s' THEN o.%s ELSE o.%s END", kind, kindRefund, l.parent, l.id),
		fmt.Sprintf("%s IN ('%s', '%s')", kind, kindOrder, kindRefund)
}

// newRows finds the orders that have gained a row between two cursors: their own, a refund, a note, meta
// or a fulfilment.
func (r *Reader) newRows(ctx context.Context, from, to models.Cursor) ([]touch, error) {
	l := r.layout
	owner, isOrder := r.ownerOf()
	feeds := []struct {
		feed     feed
		from, to int64
		query    string
	}{
		{feedNew, from.OrderID, to.OrderID, fmt.Sprintf("SELECT %s, o.%s FROM {}%s o WHERE o.%[2]s > ? AND %[4]s", owner, l.id, l.orders, isOrder)},
		{feedNote, from.NoteID, to.NoteID, "SELECT comment_post_ID, comment_ID FROM {}comments WHERE comment_ID > ? AND " + r.exact("comment_type") + " = 'order_note'"},
		{feedMeta, from.MetaID, to.MetaID, fmt.Sprintf("SELECT %s, m.%s FROM {}%s m JOIN {}%s o ON o.%s = m.%s WHERE m.%[2]s > ? AND %[7]s",
			owner, l.metaID, l.meta, l.orders, l.id, l.metaOwner, isOrder)},
	}
	touches, err := r.recentFulfilments(ctx, from.At)
	if err != nil {
		return nil, err
	}
	for _, f := range feeds {
		if f.to <= f.from {
			continue
		}
		newest := map[int64]int64{}
		if err := r.each(ctx, f.query, func(row row) { newest[row[0].int()] = max(newest[row[0].int()], row[1].int()) }, f.from); err != nil {
			return nil, err
		}
		for orderID, mark := range newest {
			touches = append(touches, touch{orderID, f.feed, mark})
		}
	}
	return touches, nil
}

// modified finds the orders with a recent modified time, among the rows that match a further condition.
func (r *Reader) modified(ctx context.Context, since time.Time, condition string, args ...any) (touches []touch, err error) {
	l := r.layout
	owner, isOrder := r.ownerOf()
	query := fmt.Sprintf("SELECT %s, o.%s FROM {}%s o WHERE %s AND o.%[2]s >= ? AND %[5]s", owner, l.modified, l.orders, condition, isOrder)
	err = r.each(ctx, query, func(row row) {
		touches = append(touches, touch{row[0].int(), feedModified, parseTime(row[1].text(), time.UTC).Unix()})
	}, append(args, since.Add(-modifiedOverlap).UTC().Format(time.DateTime))...)
	return touches, err
}

// sweepStart is where a sweep of the posts begins. It goes down, and ends at 0.
const sweepStart = math.MaxInt64

// sweep looks for modified orders in the one window of posts that lies below an id, since posts have no index on
// their modified time. It also gives the id below which the next window lies.
func (r *Reader) sweep(ctx context.Context, since time.Time, below int64) (touches []touch, next int64, err error) {
	next, err = r.number(ctx, fmt.Sprintf("SELECT ID FROM {}posts WHERE ID < ? ORDER BY ID DESC LIMIT 1 OFFSET %d", sweepRows-1), below)
	if err != nil {
		return nil, below, err
	}
	touches, err = r.modified(ctx, since, "o.ID >= ? AND o.ID < ?", next, below)
	return touches, next, err
}
