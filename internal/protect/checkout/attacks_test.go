package checkout_test

import (
	"fmt"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// testCards tries cards on the sticker, one each second, and returns how many reached the gateway.
func (s *simulation) testCards(count int) (reached int) {
	for range count {
		s.Clock.Advance(time.Second)
		if shopper := s.stranger(basketOf(sticker)); s.check(shopper).Allowed {
			reached++
			kit.Checked(s.Gate.Decline(s.T.Context(), shopper))(s.T)
		}
	}
	return reached
}

func TestAClosedAttackStartsAgainAtItsFirstDecline(t *testing.T) {
	t.Parallel()
	s := newSimulation(t, 0, false)
	kit.Equal(t, s.testCards(18), 8)
	reviewer := kit.SignIn(s.As("REVIEWER"))
	kit.Contains(t, reviewer.Page("/card-testing"), "/card-testing/close")
	reviewer.Submit("/card-testing/close")
	reviewer.Submit("/card-testing/close")
	kit.Contains(t, reviewer.Page("/card-testing"), "Closed as a real attack")
	s.Do(`{ shopAttack { id } }`).Is(t, `{"shopAttack": null}`)
	kit.Equal(t, s.check(s.stranger(basketOf(sticker))).Allowed, true)

	s.Clock.Advance(3 * time.Hour)
	kit.Equal(t, s.testCards(18), 1)
	kit.Equal(t, s.attacksTold(), 2)

	s.Do(`mutation { closeShopAttack }`).Is(t, `{"closeShopAttack": true}`)
	s.Clock.Advance(24 * time.Hour)
	kit.Equal(t, s.testCards(18) >= 8, true)
}

func TestAFalseAlarmIsUndone(t *testing.T) {
	t.Parallel()
	for _, meanwhile := range []int{0, 18} {
		s := newSimulation(t, 0, false)
		s.testCards(18)
		id := s.Do(`{ shopAttack { id } }`).Get("shopAttack.id").String()
		reviewer, undo := kit.SignIn(s.As("REVIEWER")), "/attacks/"+id+"/undo"
		reviewer.Submit("/card-testing/dismiss")
		kit.Equal(t, s.testCards(meanwhile), min(meanwhile, 8)) // eight declines begin another attack
		kit.Contains(t, reviewer.Page("/card-testing?attack="+id), undo)
		reviewer.Submit(undo)
		reviewer.Submit(undo)
		kit.Equal(t, s.testCards(18), 0)
		kit.Contains(t, s.Do(`{ shopAttack { marks } }`).String(), "BASKET")
		kit.Lacks(t, reviewer.Page("/card-testing?attack="+id), undo)
		kit.Contains(t, s.Do(`{ auditLog { nodes { action } } }`).String(), "SHOP_ATTACK_DISMISSAL_UNDONE")
	}
}

func TestAnOldFalseAlarmIsOnlyRelabelled(t *testing.T) {
	t.Parallel()
	const undo = `mutation($id: ID!) { undoDismissShopAttack(id: $id) { active dismissedBy } }`
	s := newSimulation(t, 0, false)
	s.testCards(18)
	id := s.Do(`{ shopAttack { id } }`).Get("shopAttack.id").String()
	s.Do(`mutation { dismissShopAttack }`)
	s.Clock.Advance(6*time.Hour + time.Second)
	s.Do(undo, "id", id).Get("undoDismissShopAttack").Is(t, `{"active": false, "dismissedBy": null}`)
	s.Fail(undo, "id", "none").Is(t, "NOT_FOUND", "id")
}

func TestAnAttackNamesItsProductAndListsNoEarlierPayment(t *testing.T) {
	t.Parallel()
	s := newSimulation(t, 0, false)
	buy := func(email, status string, wait time.Duration) {
		order := kit.OrderIn(status, email)
		order.Lines = []mockshop.Line{{Product: sticker, Name: "Sticker " + kit.Markup, Quantity: 1, Cents: 1_00}}
		s.Clock.Advance(wait)
		s.Sync(placing(order))
	}
	buy("early@example.com", "processing", time.Hour)
	buy("typo@example.com", "failed", time.Minute)
	s.Clock.Advance(2 * time.Hour)
	for i := range 10 {
		buy(fmt.Sprintf("bot%d@example.com", i), "failed", time.Second)
	}
	buy("stolen@example.com", "processing", time.Second)
	attack := s.Do(`{ shopAttack { beganAt products { id orders } payments { customer { email } } } }`).Get("shopAttack")
	attack.Get("payments.customer.email").Is(t, `["stolen@example.com"]`)
	attack.Get("products").Is(t, `[{"id": "100", "orders": 10}]`)
	page := kit.SignIn(s.Client).Page("/card-testing")
	kit.Contains(t, page, "Cards were tested on", "Sticker &lt;img")
	kit.Lacks(t, page, kit.Markup)

	s.Do(`mutation { closeShopAttack }`)
	buy("honest@example.com", "completed", time.Second)
	s.Do(`{ shopAttack { id } }`).Is(t, `{"shopAttack": null}`)
	buy("bot@example.com", "failed", time.Second)
	s.Do(`{ shopAttack { marks } }`).Get("shopAttack.marks").Is(t, `["BASKET"]`)
}

func TestAPaymentJustBeforeAnAttackIsNotListed(t *testing.T) {
	t.Parallel()
	s := newSimulation(t, 0, false)
	order := kit.OrderIn("processing", "early@example.com")
	order.Lines = []mockshop.Line{{Product: sticker, Quantity: 1, Cents: 1_00}}
	s.Clock.Advance(time.Hour)
	s.Sync(placing(order))
	s.testCards(18)
	s.Do(`{ shopAttack { payments { id } } }`).Get("shopAttack.payments").Is(t, `[]`)
}
