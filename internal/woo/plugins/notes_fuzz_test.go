package plugins

import (
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/goodfaith-dev/goodfaith/models"
)

// FuzzNotes takes each line as one of an order's notes.
func FuzzNotes(f *testing.F) {
	for _, seed := range []string{
		"A dispute was created for this order. Order status changed from Completed to On hold.\n" +
			"The dispute was lost or accepted. Order status changed from On hold to Failed.",
		"Payment dispute has been closed with status won.\nPayment has been disputed as fraudulent. See <a>more</a>.",
		"A payment inquiry has been raised for &#36;5 with reason &quot;Duplicate&quot;.\n" +
			"Payment inquiry has been closed with status warning_closed.\nPayment has been disputed for $5",
		"Order status changed from Ready to ship to Out to sea.\nOrder status set to Sent.",
		"Order status changed from  to .\nStatus der Bestellung von A auf B geÃ¤ndert.\n注文状況を 処理中 から 完了 に変更しました。",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, notes string) {
		var reports []DisputeNote
		var changes []models.StatusChange
		for i, text := range strings.Split(notes, "\n") {
			if parsed, isDispute := ParseDisputeNote(text); isDispute {
				parsed.At = time.Unix(int64(i), 0)
				reports = append(reports, parsed)
			}
			if change, isChange := ParseStatusNote(text, changes); isChange {
				changes = append(changes, change)
			}
		}
		for _, change := range changes {
			if change.To == "" || !utf8.ValidString(change.From+change.To) || strings.Contains(change.To, " ") {
				t.Errorf("got the change %+v", change)
			}
		}
		disputes := Disputes(&models.Order{}, reports, "")
		if len(disputes) > len(reports) {
			t.Errorf("%d notes made %d disputes", len(reports), len(disputes))
		}
		for _, dispute := range disputes {
			isOpen := dispute.Status == models.DisputeOpen
			if isOpen != dispute.ClosedAt.IsZero() || dispute.Status == models.DisputeVoid || !utf8.ValidString(dispute.Reason) {
				t.Errorf("got the dispute %+v", dispute)
			}
		}
	})
}
