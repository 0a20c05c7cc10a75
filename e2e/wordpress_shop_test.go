package e2e

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/ui/web"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
)

// wpShop is a real WooCommerce, as configure.php describes it. There is only one, so its tests are not parallel.
type wpShop struct {
	t      *testing.T
	folder string

	URL, ClassicCheckoutURL, OrdersURL string
	CheckoutURL                        string // with the block
	Gateway, DSN                       string
	ProductID                          int
	Manager                            struct {
		Login, Password     string
		ReadWrite, ReadOnly wpKey
	}
}

type wpKey struct{ Key, Secret string }

type wpOrder struct {
	ID                  int64
	Key, Status, PayURL string
	EditURL, Reference  string
	Mails               []string // the ids of those that went to the shopper
	RefundIDs           []int64
	Notes               []string
}

// requireWordPress returns the shop's folder, or skips the test if there is no shop.
func requireWordPress(t *testing.T) string {
	t.Helper()
	folder := os.Getenv("GOODFAITH_TEST_WORDPRESS")
	if folder == "" {
		t.Skip("set GOODFAITH_TEST_WORDPRESS to the folder of a running, disposable WooCommerce shop")
	}
	return folder
}

// openWordPress prepares the shop, with the plugin not yet connected.
func openWordPress(t *testing.T) *wpShop {
	t.Helper()
	return prepareWordPress(t, "{}")
}

// prepareWordPress takes the argument of configure.php.
func prepareWordPress(t *testing.T, how string) *wpShop {
	t.Helper()
	s := &wpShop{t: t, folder: requireWordPress(t)}
	t.Cleanup(func() { s.php(nil, "configure.php", "--remove") })
	s.php(s, "configure.php", how)
	return s
}

func (s *wpShop) php(into any, script string, args ...string) {
	s.t.Helper()
	var complaints strings.Builder
	command := kit.Command("php", append([]string{kit.Path("wordpress/testing/" + script), s.folder}, args...)...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err == nil && into != nil {
		err = json.Unmarshal(output, into)
	}
	if err != nil {
		s.t.Fatalf("%s: %v\n%s%s", script, err, output, &complaints)
	}
}

// orders runs orders.php.
func (s *wpShop) orders(args ...string) (orders []wpOrder) {
	s.t.Helper()
	s.php(&orders, "orders.php", args...)
	return orders
}

// wpGood is a product, a coupon or an account that goods.php has made.
type wpGood struct {
	ID             int
	Name, Password string
}

// make runs goods.php. What it makes is new on each run, so that the shop's earlier orders do not have it.
func (s *wpShop) make(args ...string) (made wpGood) {
	s.t.Helper()
	s.php(&made, "goods.php", args...)
	return made
}

// cardsTried counts the cards that have ever reached the test gateway.
func (s *wpShop) cardsTried() int {
	s.t.Helper()
	return s.shopper(s.t, "").get(s.URL + "/?wc-api=goodfaith_test_cards").JSON(s.t).Int()
}

// start gives a Goodfaith that has imported the shop.
func (s *wpShop) start(options ...func(*app.Config)) *kit.Instance {
	s.t.Helper()
	g := kit.StartOn(s.t, &kit.Shop{DSN: s.DSN}, kit.NewState(s.t, kit.SQLiteState), clock.NewManual(time.Now()), options...)
	g.Sync()
	return g
}

// connect points the plugin at a server of the instance's that the test can stop.
func (s *wpShop) connect(g *kit.Instance) (stop func()) {
	s.t.Helper()
	return s.connectThrough(g, web.Handler(g.App, nil), nil)
}

// connectThrough is connect with a handler of the test's own, and more of the plugin's settings.
func (s *wpShop) connectThrough(g *kit.Instance, handler http.Handler, more map[string]any) (stop func()) {
	s.t.Helper()
	server := httptest.NewServer(handler)
	s.t.Cleanup(server.Close)
	values := map[string]any{
		"address": server.URL, "checkout_key": g.As("CHECKOUT").Key, "viewer_key": g.As("VIEWER").Key,
		"ip_header": "X-Forwarded-For", "timeout_seconds": 5,
	}
	maps.Copy(values, more)
	settings, err := json.Marshal(values)
	kit.Must(s.t, err)
	s.php(s, "configure.php", string(settings))
	return server.Close
}

func (k wpKey) at(t *testing.T, address string) *rest.Client {
	t.Helper()
	client, err := rest.New(address, k.Key, k.Secret)
	kit.Must(t, err)
	return client
}

// wpCatchUp brings the clock up to the shop's, which cannot be stopped, then polls and delivers.
func wpCatchUp(g *kit.Instance) {
	g.T.Helper()
	g.Clock.Advance(max(time.Since(g.Clock.Now()), 0))
	g.Sync()
	g.Deliver()
}

// wpEmail is new on each run, since the shop keeps the orders of earlier ones.
func wpEmail() string { return "shopper" + secret.RandomHex(4) + "@example.com" }
