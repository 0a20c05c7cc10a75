package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// gatewayShop is a shop with Stripe and PayPal, real or the stand-in. Its actions are those of gateways.php.
type gatewayShop struct {
	*kit.Instance
	pay  func(email, gateway, how string) int64
	act  func(action string, id int64)
	show func(id int64) paidOrder
}

type paidOrder struct {
	ID            int64
	Status, Money string
	Notes         []string
}

func realGateways(shop *wpShop, client *rest.Client) gatewayShop {
	run := func(args ...string) paidOrder {
		var orders []paidOrder
		shop.php(&orders, "gateways.php", args...)
		return orders[0]
	}
	return gatewayShop{
		Instance: shop.start(func(config *app.Config) { config.Outside.REST = client }),
		pay:      func(email, gateway, how string) int64 { return run("pay", email, gateway, how).ID },
		act:      func(action string, id int64) { run(action, fmt.Sprint(id)) },
		show:     func(id int64) paidOrder { return run("show", fmt.Sprint(id)) },
	}
}

func standInGateways(t *testing.T) gatewayShop {
	shop, now := kit.SQLiteShop(t, models.StorageHPOS), clock.NewManual(time.Now())
	withREST := kit.WithREST(t, shop.ServeREST(t, now), mockshop.RESTKey)
	g := kit.StartOn(t, shop, kit.NewState(t, kit.SQLiteState), now, withREST)
	g.Sync()
	pay := func(email, gateway, how string) (id int64) {
		order := inStatus("pending", email)
		order.Gateway = gateway
		g.Change(func(w *mockshop.Writer) {
			id = w.Place(order).ID
			if how == "authorised" {
				w.Authorise(id)
			} else {
				w.SetStatus(id, "processing", "")
			}
		})
		return id
	}
	act := func(action string, id int64) {
		g.Change(map[string]func(*mockshop.Writer){
			"confirm": func(w *mockshop.Writer) { w.PaymentWebhook(id) },
			"dispute": func(w *mockshop.Writer) { w.OpenDispute(&mockshop.Order{ID: id}) },
			"move":    func(w *mockshop.Writer) { w.Move(id, "processing", "Alex") },
		}[action])
	}
	show := func(id int64) (order paidOrder) {
		g.Change(func(w *mockshop.Writer) { order = paidOrder{id, w.Status(id), w.Money(id), w.Notes(id)} })
		return order
	}
	return gatewayShop{g, pay, act, show}
}

// holdAll has every order of a new shopper held, and gives the email.
func (s gatewayShop) holdAll() string {
	email := wpEmail()
	condition := fmt.Sprintf("customer.email == %q", email)
	addRule(s.Client, "ORDER_ACCEPTED", condition, `hourlyLimit: 100, actions: [{hold: {}}]`)
	return email
}

func (s gatewayShop) catchUp() {
	wpCatchUp(s.Instance)
	kit.Must(s.T, s.Holds.RefreshHeldOrders(s.T.Context()))
	s.Deliver()
}

// check compares the hold's status, the order's, and where the money is.
func (s gatewayShop) check(id int64, want string) {
	s.T.Helper()
	s.catchUp()
	hold, order := holdOf(s.Instance, &mockshop.Order{ID: id}, "status detail"), s.show(id)
	if got := fmt.Sprint(hold.Get("status"), " ", order.Status, " ", order.Money); got != want {
		s.T.Fatalf("got %s, want %s\n%s\n%s", got, want, hold, strings.Join(order.Notes, "\n"))
	}
}

// decide gives the hold's detail afterwards.
func (s gatewayShop) decide(mutation string, id int64) string {
	order := &mockshop.Order{ID: id}
	decide(s.Instance, mutation, order)
	s.Deliver()
	return holdOf(s.Instance, order, "detail").String()
}

func (s gatewayShop) holdReleaseAndCancel(t *testing.T) {
	email := s.holdAll()
	for _, c := range []struct{ gateway, how, cancelled, told string }{
		{mockshop.Stripe, "captured", "captured", "has not been refunded"},
		{mockshop.PayPal, "captured", "captured", "has not been refunded"},
		{mockshop.Stripe, "authorised", "voided", "Stripe voids"},
		{mockshop.PayPal, "authorised", "authorised", "PayPal keeps the amount reserved"},
	} {
		released, cancelled := s.pay(email, c.gateway, c.how), s.pay(email, c.gateway, c.how)
		s.check(released, "HELD on-hold "+c.how)
		kit.Contains(t, s.show(released).Notes[0], "Held by Goodfaith")
		if detail := s.decide("releaseHold", released); c.how == "authorised" {
			kit.Contains(t, detail, "its payment has been captured")
		}
		s.check(released, "RELEASED processing captured")
		kit.Contains(t, s.decide("cancelHold", cancelled), c.told)
		s.check(cancelled, "CANCELLED cancelled "+c.cancelled)
	}
}

// outlastWebhooks takes the status in which a gateway's webhook leaves a held order.
func (s gatewayShop) outlastWebhooks(t *testing.T, afterWebhook string) {
	email := s.holdAll()
	for _, gateway := range []string{mockshop.Stripe, mockshop.PayPal} {
		id := s.pay(email, gateway, "captured")
		s.check(id, "HELD on-hold captured")
		s.act("confirm", id)
		kit.Equal(t, s.show(id).Status, afterWebhook)
		s.check(id, "HELD on-hold captured")
		s.act("move", id)
		s.check(id, "OVERTAKEN processing captured")
	}
	disputed := s.pay(email, mockshop.Stripe, "captured")
	s.check(disputed, "HELD on-hold captured")
	s.act("dispute", disputed)
	kit.Contains(t, s.decide("releaseHold", disputed), "was not released", "dispute")
	s.check(disputed, "HELD on-hold captured")
}

// The other tests of holds trust the stand-in, so it goes through the same steps as the real shop below.
func TestTheStandInsGateways(t *testing.T) {
	t.Parallel()
	standInGateways(t).holdReleaseAndCancel(t)
	standInGateways(t).outlastWebhooks(t, "processing")
}

// behindTLS serves the shop over HTTPS, as a host whose firewall refuses PUT.
func (s *wpShop) behindTLS(stripsAuthorization bool) *rest.Client {
	target, err := url.Parse(s.URL)
	kit.Must(s.t, err)
	proxy := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(target)
		r.SetXForwarded()
		if stripsAuthorization {
			r.Out.Header.Del("Authorization")
		}
	}}
	firewall := http.NewServeMux()
	firewall.Handle("GET /", proxy)
	firewall.Handle("POST /", proxy)
	server := httptest.NewTLSServer(firewall)
	s.t.Cleanup(server.Close)
	client := s.Manager.ReadWrite.at(s.t, server.URL)
	client.Transport = server.Client().Transport
	return client
}

// switchGatewaysOn skips the test unless the shop has Stripe's and PayPal's plugins.
func (s *wpShop) switchGatewaysOn() {
	s.t.Helper()
	for _, plugin := range []string{"woocommerce-gateway-stripe", "woocommerce-paypal-payments"} {
		if _, err := os.Stat(filepath.Join(s.folder, "wp-content/plugins", plugin)); err != nil {
			s.t.Skipf("install the plugin %s in the shop", plugin)
		}
	}
	s.t.Cleanup(func() { s.php(nil, "gateways.php", "off") })
	s.php(nil, "gateways.php", "on")
}

// It needs a wp-config.php that takes X-Forwarded-Proto for HTTPS.
func TestWordPressGateways(t *testing.T) {
	shop := openWordPress(t)
	shop.switchGatewaysOn()
	overHTTP := shop.Manager.ReadWrite.at(t, shop.URL)

	run := func(name string, client *rest.Client, steps func(gatewayShop, *testing.T)) {
		t.Run(name, func(t *testing.T) {
			own := *shop
			own.t = t
			steps(realGateways(&own, client), t)
		})
	}
	run("decisions over HTTP", overHTTP, gatewayShop.holdReleaseAndCancel)
	run("decisions over HTTPS", shop.behindTLS(false), gatewayShop.holdReleaseAndCancel)
	stripped := shop.behindTLS(true)
	run("lapsed authorisations", stripped, gatewayShop.releaseTooLate)
	run("webhooks with the plugin", stripped, func(s gatewayShop, t *testing.T) { s.outlastWebhooks(t, "on-hold") })
	kit.Must(t, os.Remove(filepath.Join(shop.folder, "wp-content/plugins/goodfaith"))) // a link
	run("webhooks without it", overHTTP, func(s gatewayShop, t *testing.T) { s.outlastWebhooks(t, "processing") })
}

func (s gatewayShop) releaseTooLate(t *testing.T) {
	email := s.holdAll()
	for _, gateway := range []string{mockshop.Stripe, mockshop.PayPal} {
		id := s.pay(email, gateway, "authorised")
		s.check(id, "HELD on-hold authorised")
		s.act("lapse", id)
		kit.Contains(t, s.decide("releaseHold", id), "could not be captured")
		s.check(id, "RELEASED failed lapsed")
	}
}
