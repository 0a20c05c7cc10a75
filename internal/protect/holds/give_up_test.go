package holds_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (d *desk) answerWith(handler http.HandlerFunc) { d.api.Store(new(http.Handler(handler))) }

func revokedKey(w http.ResponseWriter, _ *http.Request) {
	http.Error(w, `{"code": "woocommerce_rest_authentication_error"}`, http.StatusUnauthorized)
}

func TestAHeldOrderThatGoesOnIsReportedWithoutTheKey(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	d.rule("ORDER_ACCEPTED", "true", holdAction)
	placed := d.held(mockshop.Stripe)
	d.answerWith(revokedKey)
	d.Change(func(w *mockshop.Writer) { w.PaymentWebhook(placed.ID) })
	d.stands(placed, "OVERTAKEN", "processing")
	d.alerts().Is(t, `["HELD_ORDER_WENT_ON"]`)
}

// loseAnswers lets changes through to the shop, and answers them with a gateway's timeout.
func (d *desk) loseAnswers() {
	api := d.Shop.RESTStandIn(d.Clock.Now)
	d.answerWith(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			w.WriteHeader(http.StatusGatewayTimeout)
			w = httptest.NewRecorder()
		}
		api.ServeHTTP(w, r)
	})
}

func TestAHoldWhoseAnswerWasLostIsNotForgotten(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	d.rule("ORDER_ACCEPTED", "true", holdAction)
	d.loseAnswers()
	givenUp, disputed := d.place(order("processing", pat)), d.place(order("processing", sam))
	d.Deliver()
	d.answerWith(revokedKey)
	d.Sync(func(w *mockshop.Writer) {
		w.PaymentWebhook(disputed.ID)
		w.OpenDispute(disputed)
	})
	d.stands(disputed, "OVERTAKEN", "on-hold")
	d.alerts().Is(t, `["HELD_ORDER_DISPUTED"]`)

	d.stands(givenUp, "HELD", "on-hold")
	d.leadTo(d.Shop)
	d.decide("releaseHold(", givenUp)
	d.stands(givenUp, "RELEASED", "processing")
}

func TestAnOrderThatIsSentBeforeItsCancellationIsReported(t *testing.T) {
	t.Parallel()
	d := newDesk(t, models.StorageHPOS)
	d.rule("ORDER_ACCEPTED", "true", holdAction)
	placed := d.held(mockshop.Stripe)
	d.Change(func(w *mockshop.Writer) { w.Move(placed.ID, "completed", "Alex") })
	kit.Contains(t, d.decide("cancelHold(", placed).String(), "OVERTAKEN", "left alone")
	d.alerts().Is(t, `["HELD_ORDER_WENT_ON"]`)
}
