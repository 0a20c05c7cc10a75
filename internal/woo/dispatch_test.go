package woo_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestStatusesFromNotes(t *testing.T) {
	notes := map[string]string{
		"Order status changed from Processing to Delivered.":                            "processing>delivered",
		"Order status changed by bulk edit: Order status changed from On hold to Sent.": "on-hold>sent",
		"Order status changed from Processing to Ready to ship.":                        "processing>ready-to-ship",
		"Order status changed from Ready to ship to Cancelled.":                         "ready-to-ship>cancelled",
		"Unpaid order cancelled - time limit reached.":                                  "pending>cancelled",
		"Status der Bestellung von In Bearbeitung auf Abgeschlossen geändert.":          "processing>completed",
		"État de la commande modifié de En cours à Annulée.":                            "processing>cancelled",
		"Ã‰tat de la commande modifiÃ© de En cours Ã\u00a0 AnnulÃ©e.":                   "processing>cancelled",
		"注文状況を 処理中 から 完了 に変更しました。":                                                      "processing>completed",
		"Order status set to refunded. To return funds you will need to do more.":       "",
		"Moved from the van to the shelf.":                                              "",
	}
	onBothStorages(t, func(t *testing.T, s shop) {
		ids := map[string]int64{}
		s.write(func(w *mockshop.Writer) {
			for note := range notes {
				ids[note] = place(w, mockshop.Order{Status: "cancelled"}).ID
				w.AddNote(ids[note], note)
			}
		})
		orders := s.read()
		for note, want := range notes {
			got := ""
			for _, change := range orders[ids[note]].Traces.Statuses {
				got += change.From + ">" + change.To
				same(t, "its time", change.At, placed)
			}
			same(t, note, got, want)
		}
	})
}

func TestTrackingNumbers(t *testing.T) {
	shipped := placed.Add(2 * day)
	items := fmt.Sprintf(`a:1:{i:0;a:1:{s:12:"date_shipped";s:10:"%d";}}`, shipped.Unix())
	open := func(m meta) mockshop.Order { return mockshop.Order{Status: "processing", Meta: m} }
	checkExamples(t, func(o *models.Order) time.Time { return o.Traces.FulfilledAt }, map[string]example[time.Time]{
		"a dated parcel":   {open(meta{"_wc_shipment_tracking_items": items}), shipped},
		"a day of its own": {open(meta{"ywot_tracking_code": "Z1", "ywot_pick_up_date": "2026-11-03"}), shipped},
		"no date":          {open(meta{"_aftership_tracking_number": "Z1"}), placed},
		"an empty list":    {open(meta{"_wc_shipment_tracking_items": "a:0:{}"}), time.Time{}},
	})
}

func TestFulfilments(t *testing.T) {
	onBothStorages(t, func(t *testing.T, s shop) {
		var order *mockshop.Order
		s.write(func(w *mockshop.Writer) {
			order = place(w, mockshop.Order{Status: "processing", Lines: []mockshop.Line{lamp, scarf}})
			w.Now = placed.Add(day)
			w.Fulfil(order, order.Lines[0])
			w.Now = placed.Add(5 * day)
			w.Return(order, "", order.Lines[0])
			w.Return(order, "", order.Lines[1])
		})
		same(t, "the dispatch", s.read()[order.ID].Traces.FulfilledAt, placed.Add(day))
		same(t, "the refunds",
			purchases(s.byID(order.ID)), []string{"180 in 2 lines and 0 parts, 100 back, 80 back unsent"})

		s.write(func(w *mockshop.Writer) { w.Exec("DROP TABLE {}wc_order_fulfillments") })
		same(t, "with no such table", s.read()[order.ID].Traces.FulfilledAt, time.Time{})
	})
}

func TestAPollFindsAFulfilment(t *testing.T) {
	onBothStorages(t, func(t *testing.T, s shop) {
		var order *mockshop.Order
		s.write(func(w *mockshop.Writer) { order = place(w, mockshop.Order{Status: "processing"}) })
		cursor, err := s.reader.Position(t.Context(), now)
		testkit.Must(t, err)
		s.Change(t, now, func(w *mockshop.Writer) { w.Fulfil(order) })
		var found []int64
		_, err = new(woo.Watcher).Poll(t.Context(), s.reader, cursor, now, false, func(ids []int64) error {
			found = slices.Clone(ids)
			return nil
		})
		testkit.Must(t, err)
		same(t, "the orders to read", found, []int64{order.ID})
	})
}
