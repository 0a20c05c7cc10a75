package language

import (
	"testing"

	"github.com/goodfaith-dev/goodfaith/models"
)

func TestAConditionRestsOnABlankOnlyIfThatCouldChangeIt(t *testing.T) {
	trigger, _ := DescribeTrigger(models.TriggerCheckout)
	e := &Env{Customer: CustomerEnv{Blocked: true}}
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
		compiled, problems := CompileCondition(source, trigger, nil)
		if problems != nil {
			t.Fatal(source, problems)
		}
		if got := compiled.RestsOn([]string{"order.total"}, e); got != want {
			t.Errorf("%s rests on %q, want %q", source, got, want)
		}
	}
}

func TestSubdomainsOfAThrowawayDomainAreDisposable(t *testing.T) {
	lists := map[string]map[string]bool{disposableList: {"own.example": true, "com": true}}
	for domain, want := range map[string]bool{
		"mailinator.com": true, "team.mailinator.com": true, "own.example": true,
		"notmailinator.com": false, "gmail.com": false, "privaterelay.appleid.com": false, "": false,
	} {
		if IsDisposable(domain, lists) != want {
			t.Errorf("%q: want %t", domain, want)
		}
	}
}
