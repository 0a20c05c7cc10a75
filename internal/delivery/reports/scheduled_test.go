package reports_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestReportsRunInTheShopsTimeAndAMissedOneIsMadeUpOnce(t *testing.T) {
	t.Parallel()
	mails := kit.NewMailServer(t)
	g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kit.SQLiteState, mails.Use)
	g.Sync(func(w *mockshop.Writer) { w.SetOption("timezone_string", "America/Chicago") }) // where it is 18:00 on Monday 30 November
	g.Do(`mutation { updateSettings(input: {reports: {recipients: ["owner@example.com"]}}) { minimumOrders } }`)
	g.Fail(`mutation { updateSettings(input: {reports: {daily: "at seven"}}) { minimumOrders } }`).Is(t, "INVALID_INPUT", "reports.daily")
	g.AddRule("ORDER_PLACED", "true", `actions: [{hold: {}}]`)
	for _, decision := range []string{"releaseHold", "releaseHold", "releaseHold", "cancelHold"} {
		g.DecideHold(decision, g.Place(kit.OrderIn("processing", pat)))
	}
	subjectsAfter := func(wait time.Duration) (subjects []string) {
		g.Clock.Advance(wait)
		g.Sync()
		before := len(mails.All())
		kit.Must(t, g.Reporter.RunDue(t.Context()))
		g.Deliver()
		for _, sent := range mails.All()[before:] {
			subjects = append(subjects, strings.TrimPrefix(sent.Subject, "[Goodfaith] "))
		}
		return slices.Sorted(slices.Values(subjects))
	}
	kit.Equal(t, subjectsAfter(0), nil)
	kit.Equal(t, subjectsAfter(13*time.Hour-time.Second), nil)
	kit.Equal(t, subjectsAfter(time.Second), []string{"Daily digest for Monday, 30 November 2026", "Monthly summary for November 2026"})
	kit.Contains(t, mails.All()[0].Body, "Orders: 4, worth 400.00 USD", "Alerts: 2", "Orders held: 4, of which 3 released, 1 cancelled (worth 100.00 USD)", "Test: 4 held, 75% released")
	kit.Equal(t, subjectsAfter(15*day), []string{"Daily digest for Tuesday, 15 December 2026", "Weekly digest for the week of 7 December 2026"})
	kit.Equal(t, subjectsAfter(time.Hour), nil)
	g.Do(`{ reports(kind: MONTHLY) { nodes { from cancelledValue } } report(kind: MONTHLY) { rules { holds { releasedShare } } } }`).Is(t,
		`{"reports": {"nodes": [{"from": "2026-11-01T05:00:00Z", "cancelledValue": "100.00"}]}, "report": {"rules": [{"holds": {"releasedShare": 75}}]}}`)
}
