package plugins

import (
	"strings"
	"testing"

	"github.com/goodfaith-dev/goodfaith/models"
)

func TestDisputesFromTheGatewaysTraces(t *testing.T) {
	const (
		opened    = "A dispute was created for this order. Response is needed. Order status changed from Completed to On hold."
		won       = "The dispute was resolved in your favor."
		lost      = "The dispute was lost or accepted."
		ended     = "The inquiry or retrieval was closed."
		inquiry   = `A payment inquiry has been raised for $5 with reason &quot;Duplicate&quot;.`
		escalated = `Payment has been disputed for $5 with reason "Fraud".`
		older     = `Payment has been disputed as fraudulent. See <a href="#">dispute overview</a> for more details.`
		olderEnd  = "Payment dispute has been closed with status "
		review    = "A review has been opened for this order."
	)
	for name, c := range map[string]struct {
		notes         []string
		status, final string
		want          string
	}{
		"a repeated webhook":               {[]string{opened, opened, lost, lost, opened}, "failed", "yes", "LOST"},
		"the close before the opening":     {[]string{won, opened}, "completed", "yes", "WON"},
		"a late win":                       {[]string{opened, lost, won}, "completed", "yes", "WON"},
		"a second dispute after a win":     {[]string{opened, won, opened}, "completed", "yes", "WON OPEN"},
		"an inquiry that closes":           {[]string{opened, ended}, "completed", "yes", ""},
		"a dispute after an inquiry":       {[]string{opened, ended, opened}, "completed", "yes", "OPEN"},
		"won on an order that was on hold": {nil, "on-hold", "yes", "WON"},
		"lost, with notes in French":       {[]string{"Le litige a été perdu."}, "failed", "1", "LOST"},
		"a Radar review":                   {[]string{review}, "on-hold", "", ""},
		"a decline":                        {[]string{"Payment failed: card declined"}, "failed", "", ""},
		"an open inquiry":                  {[]string{inquiry, "Payment dispute has been updated"}, "on-hold", "", "OPENDuplicate"},
		"an inquiry that escalates":        {[]string{inquiry, escalated, "Dispute has been closed with status lost."}, "refunded", "", "LOSTFraud"},
		"an older release's loss":          {[]string{older, olderEnd + "lost."}, "refunded", "", "LOSTfraudulent"},
		"an older release's win":           {[]string{older, olderEnd + "won."}, "completed", "", "WONfraudulent"},
		"an older release's inquiry":       {[]string{older, olderEnd + "warning_closed."}, "completed", "", ""},
		"a closed inquiry":                 {[]string{inquiry, "Payment inquiry has been closed with status warning_closed."}, "completed", "", ""},
	} {
		var notes []DisputeNote
		for _, text := range c.notes {
			if parsed, isDispute := ParseDisputeNote(text); isDispute {
				notes = append(notes, parsed)
			}
		}
		var got []string
		for _, dispute := range Disputes(&models.Order{Status: c.status}, notes, c.final) {
			got = append(got, string(dispute.Status)+dispute.Reason)
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %v, want %q", name, got, c.want)
		}
	}
}
