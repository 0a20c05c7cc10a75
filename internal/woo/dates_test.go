package woo_test

import (
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestImpossibleDates(t *testing.T) {
	type read struct {
		Created, Completed    time.Time
		Misdated, HasCustomer bool
		Problems              int
	}
	far := time.Date(2647, time.January, 10, 10, 0, 0, 0, time.UTC)
	onBothStorages(t, func(t *testing.T, s shop) {
		want := map[int64]read{}
		s.write(func(w *mockshop.Writer) {
			for _, date := range []string{far.Format(time.DateTime), "0000-00-00 00:00:00"} {
				id := place(w, mockshop.Order{}).ID
				w.Exec("UPDATE {}wc_orders SET date_created_gmt = ? WHERE id = ?", date, id)
				w.Exec("UPDATE {}posts SET post_date = ?, post_date_gmt = ? WHERE ID = ?", date, date, id)
				want[id] = read{placed, placed, true, true, 1}
			}
			completedLate := mockshop.Order{Dates: &mockshop.Dates{Paid: placed, Completed: far}}
			want[place(w, completedLate).ID] = read{placed, placed, false, true, 1}
			w.Now = now.Add(day) // a wrong clock
			want[place(w, mockshop.Order{}).ID] = read{w.Now, w.Now, false, true, 0}
			w.Now = far
			want[place(w, mockshop.Order{}).ID] = read{time.Unix(0, 0), time.Unix(0, 0), true, false, 1}
		})
		for id, o := range s.read() {
			got := read{o.CreatedAt, o.CompletedAt, o.Traces.Misdated, o.CustomerID != "", len(o.Problems)}
			same(t, "the dates", got, want[id])
		}
	})
}
