package testkit

import (
	"database/sql"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo"
)

// IdlePoller gives a function that asks the shop all that a background poll with nothing new asks it.
func IdlePoller(t testing.TB, shop *woo.Shop, now time.Time) (poll func()) {
	t.Helper()
	reader, err := shop.Inspect(t.Context())
	Must(t, err)
	cursor, err := reader.Position(t.Context(), now)
	Must(t, err)
	var watcher woo.Watcher
	poll = func() {
		reader, err := shop.Inspect(t.Context())
		Must(t, err)
		_, err = watcher.Poll(t.Context(), reader, cursor, now, false, func([]int64) error { return nil })
		Must(t, err)
	}
	poll() // the first one after a start sweeps all posts
	return poll
}

// RowsRead counts the rows and index entries that a whole MySQL server reads during some work.
func RowsRead(t testing.TB, db *sql.DB, work func()) int {
	t.Helper()
	total := func() (sum int) {
		rows, err := db.QueryContext(t.Context(), "SHOW GLOBAL STATUS LIKE 'Handler_read%'")
		Must(t, err)
		defer rows.Close()
		for rows.Next() {
			var name string
			var count int
			Must(t, rows.Scan(&name, &count))
			sum += count
		}
		Must(t, rows.Err())
		return sum
	}
	before := total()
	work()
	return total() - before
}
