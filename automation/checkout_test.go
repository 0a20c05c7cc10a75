package automation

import (
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

func TestAConditionRestsOnABlankOnlyIfThatCouldChangeIt(t *testing.T) {
	trigger, _ := describe(models.TriggerCheckout)
	e := &env{Customer: customerEnv{Blocked: true}}
	for source, want := range map[string]string{
		`order.total < 5`:                                 "order.total",
		`order.total < 5 && customer.blocked`:             "order.total",
		`order.total < 5 || customer.blocked`:             "",
		`order.total < 5 or customer.flagged`:             "order.total",
		`!(order.total > 5 && customer.flagged)`:          "",
		`not (order.total > 5 || customer.flagged)`:       "order.total",
		`!(order.total > 5) && order.units == 0`:          "order.total",
		`customer.blocked && address.ordersLastHour == 0`: "",
	} {
		compiled, problems := compileCondition(source, trigger, nil)
		if problems != nil {
			t.Fatal(source, problems)
		}
		if got := compiled.restsOn([]string{"order.total"}, e); got != want {
			t.Errorf("%s rests on %q, want %q", source, got, want)
		}
	}
}

func TestTheBacklogIsBoundedAndAccountsForEveryCheckout(t *testing.T) {
	const checkouts = 3 * mostWaitingVisits
	start := time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)
	always, never := &compiled{Rule: &models.Rule{ID: 1}}, &compiled{Rule: &models.Rule{ID: 2}}
	for _, gap := range []time.Duration{time.Millisecond, time.Second} {
		var b backlog
		for i := range checkouts {
			v := &visit{verdicts: []verdict{{rule: always, matched: true, severe: i == checkouts-1}, {rule: never}}}
			v.event.At = start.Add(time.Duration(i) * gap)
			b.add(v)
		}
		if kept := len(b.visits); kept > mostWaitingVisits+1 || (gap == time.Millisecond && kept > 1500) {
			t.Errorf("%d checkouts wait", kept)
		}
		told, severe, end := 0, 0, start.AddDate(1, 0, 0)
		for next := b.peek(end); next.rows > 0; next = b.peek(end) {
			for _, v := range next.visits {
				told += len(v.verdicts)
				if v.verdicts[0].severe {
					severe++
				}
			}
			for _, left := range next.omitted {
				told += left.matched + left.unmatched
			}
			b.remove(next, end)
		}
		if told != 2*checkouts || severe != 1 {
			t.Errorf("the log tells of %d evaluations, of which %d are severe", told, severe)
		}
	}
}

func TestSubdomainsOfAThrowawayDomainAreDisposable(t *testing.T) {
	lists := map[string]map[string]bool{disposableList: {"own.example": true, "com": true}}
	for domain, want := range map[string]bool{
		"mailinator.com": true, "team.mailinator.com": true, "own.example": true,
		"notmailinator.com": false, "gmail.com": false, "privaterelay.appleid.com": false, "": false,
	} {
		if isDisposable(domain, lists) != want {
			t.Errorf("%q: want %t", domain, want)
		}
	}
}
