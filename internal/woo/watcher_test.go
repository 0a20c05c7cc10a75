package woo_test

import (
	"fmt"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// poller polls a shop as the sync does.
type poller struct {
	shop
	watcher woo.Watcher
	cursor  models.Cursor
	now     time.Time
}

func (p *poller) poll() (found []int64, err error) {
	p.cursor, err = p.watcher.Poll(p.t.Context(), p.reader, p.cursor, p.now, false, func(ids []int64) error {
		found = ids
		return nil
	})
	return found, err
}

func newPoller(t *testing.T, mock *kit.Shop) *poller {
	t.Helper()
	p := &poller{shop: newShop(t, mock), now: now}
	p.cursor = kit.Checked(p.reader.Position(t.Context(), now))(t)
	kit.Checked(p.poll())(t)
	return p
}

func TestAWindowOfPostsWhoseQueryFailedIsSweptAgain(t *testing.T) {
	t.Parallel()
	mock := kit.SQLiteShop(t, models.StoragePosts)
	mock.Change(t, placed, func(w *mockshop.Writer) { // three windows, with an order in the second
		w.Exec(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 12000)
			INSERT INTO {}posts (ID, post_type, post_modified_gmt)
			SELECT i, IIF(i = 6000, 'shop_order', 'post'), '' FROM n`)
	})
	p := newPoller(t, mock)

	mock.Change(t, now, func(w *mockshop.Writer) {
		w.Exec("UPDATE {}posts SET post_modified_gmt = ? WHERE ID = 6000", now.Format(time.DateTime))
		w.Exec(`ALTER TABLE {}posts RENAME TO kept; CREATE VIEW {}posts AS SELECT ID, post_type, post_parent,
			IIF(ID = 6000, json(post_type), post_modified_gmt) AS post_modified_gmt FROM kept`)
	})
	_, err := p.poll()
	kit.Contains(t, fmt.Sprint(err), "malformed JSON")

	mock.Change(t, now, func(w *mockshop.Writer) { w.Exec("DROP VIEW {}posts; ALTER TABLE kept RENAME TO {}posts") })
	kit.Equal(t, kit.Checked(p.poll())(t), []int64{6000})
}

func TestAPollSeesNewRowsBelowTheCursorAfterARestore(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		mock := kit.SQLiteShop(t, storage)
		mock.Change(t, placed, kit.Orders(1, kit.Order("pat@example.com")))
		restore := mock.Backup(t)
		p := newPoller(t, mock)
		addNote := func(w *mockshop.Writer) { w.AddNote(1, "A note does not change the modified time.") }
		mock.Change(t, now, addNote)
		for range 3 {
			kit.Checked(p.poll())(t)
			p.now = p.now.Add(time.Minute)
		}
		kit.Equal(t, p.cursor.NoteID, 1)

		restore()
		kit.Equal(t, kit.Checked(p.poll())(t), nil)
		mock.Change(t, p.now, addNote)
		kit.Equal(t, kit.Checked(p.poll())(t), []int64{1})
	})
}
