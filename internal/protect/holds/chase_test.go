package holds_test

import (
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func chasingDesk(t *testing.T) (*desk, *kit.MailServer) {
	t.Helper()
	mails := kit.NewMailServer(t)
	d := newDesk(t, models.StorageHPOS, mails.Use, kit.Loopback)
	d.mutate(`updateSettings(input: {screening: {enabled: false, recipients: ["desk@example.com"]}}) { minimumOrders }`)
	d.rule("ORDER_PLACED", "true", holdAction)
	return d, mails
}

// chaseAfter chases twice, as two replicas would.
func (d *desk) chaseAfter(wait time.Duration) {
	d.t.Helper()
	d.Clock.Advance(wait)
	kit.Must(d.t, d.Holds.SendReminders(d.t.Context()))
	kit.Must(d.t, d.Holds.SendReminders(d.t.Context()))
	d.Deliver()
}

func TestHoldsThatWaitAreChasedOnceInOneMail(t *testing.T) {
	t.Parallel()
	d, mails := chasingDesk(t)
	d.rule("ORDER_ALERT", "true", `{block: {}}`)
	chased, others := kit.NewReceiver(t, nil), kit.NewReceiver(t, nil)
	d.mutate(`a: createWebhookEndpoint(input: {url: "` + chased.URL + `", events: [HOLD_OVERDUE]}) { secret }
		b: createWebhookEndpoint(input: {url: "` + others.URL + `", events: [ORDER_ALERT]}) { secret }`)
	first, _, released := d.held(mockshop.Stripe), d.held(mockshop.Stripe), d.held(mockshop.Stripe)
	unpaid := d.place(order("pending", sam))
	d.decide("releaseHold(", released)

	d.chaseAfter(23 * time.Hour)
	d.alerts().Is(t, `[]`)
	d.chaseAfter(time.Hour)
	d.chaseAfter(30 * day)
	d.alerts().Is(t, `["HOLD_OVERDUE", "HOLD_OVERDUE"]`)
	kit.Equal(t, len(mails.All()), 1)
	kit.Contains(t, mails.All()[0].Subject, "2 orders are still waiting for review")
	kit.Contains(t, mails.All()[0].Body, "waited 24 hours", "/orders/1", "/orders/2")
	kit.Equal(t, []int{len(chased.All()), len(others.All())}, []int{2, 0})
	kit.Contains(t, chased.All()[0].Body, `"type":"hold.overdue"`, `"code":"HOLD_OVERDUE"`)
	d.Customer(pat, "blocked").Is(t, `{"blocked": false}`)
	d.hold(unpaid, "overdue").Is(t, `{"overdue": false}`)
	d.hold(first, "overdue authorisationLapsesAt").Is(t, `{"overdue": true, "authorisationLapsesAt": null}`)

	d.decide("releaseHold(", first)
	d.Do(`{ yes: holds(filter: {overdue: true}) { nodes { orderId } }
		no: holds(filter: {overdue: false}) { totalCount } }`).
		Is(t, `{"yes": {"nodes": [{"orderId": "2"}]}, "no": {"totalCount": 3}}`)
}

func TestAnAuthorisationIsChasedBeforeItLapses(t *testing.T) {
	t.Parallel()
	for gateway, days := range map[string]time.Duration{mockshop.Stripe: 7, mockshop.PayPal: 3} {
		d, mails := chasingDesk(t)
		d.mutate(`updateSettings(input: {reminders: {waitingHours: 2}}) { minimumOrders }`)
		unpaid := order("pending", pat)
		unpaid.Gateway = gateway
		lapsesAt := d.Clock.Now().Add(days * day)
		placed := d.place(unpaid)
		d.Change(func(w *mockshop.Writer) { w.Authorise(placed.ID) })
		d.stands(placed, "HELD", "on-hold")
		kit.Contains(t, d.hold(placed, "authorisationLapsesAt").String(), lapsesAt.Format(time.RFC3339))

		d.chaseAfter(days*day - 49*time.Hour)
		d.alerts().Is(t, `["HOLD_OVERDUE"]`)
		d.chaseAfter(time.Hour)
		d.chaseAfter(10 * day)
		d.alerts().Is(t, `["AUTHORISATION_LAPSING", "HOLD_OVERDUE"]`)
		kit.Equal(t, len(mails.All()), 2)
		kit.Contains(t, mails.All()[1].Subject, "an authorisation is about to lapse")
		kit.Contains(t, strings.Join(strings.Fields(mails.All()[1].Body), " "), "only authorised, and may lapse on")
		d.stands(placed, "HELD", "on-hold")
	}
}

func TestRemindersCanBeSwitchedOff(t *testing.T) {
	t.Parallel()
	d, _ := chasingDesk(t)
	d.Fail(`mutation { updateSettings(input: {reminders: {waitingHours: -1}}) { minimumOrders } }`).
		Is(t, "INVALID_INPUT", "reminders.waitingHours")
	d.mutate(`updateSettings(input: {reminders: {waitingHours: 0, lapseWarningHours: 0}}) { minimumOrders }`)
	placed := d.place(order("pending", pat))
	d.Change(func(w *mockshop.Writer) { w.Authorise(placed.ID) })
	d.stands(placed, "HELD", "on-hold")
	d.chaseAfter(30 * day)
	d.alerts().Is(t, `[]`)
}
