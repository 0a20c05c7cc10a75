package e2e

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/ui/web"
)

func TestWordPressBacksOffAndSaysSoWhileGoodfaithHangs(t *testing.T) {
	shop, blocked := openWordPress(t), wpEmail()
	shop.orders("place", blocked, "completed")
	g := shop.start()
	g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", g.ID(blocked))

	var hangs atomic.Bool
	var waits atomic.Int32
	working := web.Handler(g.App, nil)
	shop.connectThrough(g, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !hangs.Load() {
			working.ServeHTTP(w, r)
			return
		}
		waits.Add(1)
		_, _ = io.Copy(io.Discard, r.Body)
		<-r.Context().Done()
	}), map[string]any{"timeout_seconds": 1})

	admin, manager := shop.shopper(t, "192.0.2.1"), shop.shopper(t, "192.0.2.2")
	admin.signIn(shop.make("administrator", wpEmail()))
	manager.signIn(wpGood{Name: shop.Manager.Login, Password: shop.Manager.Password})
	profile, health := shop.URL+"/wp-admin/profile.php", shop.URL+"/wp-admin/site-health.php"
	const notice = "Goodfaith is not answering, so orders go through unchecked."
	pay := shop.shopper(t, "192.0.2.3").storeAPI(blocked)

	hangs.Store(true)
	const attempts = 6
	for range attempts {
		kit.Equal(t, pay("decline"), "declined")
	}
	// The shop's clock cannot be stopped, so on a slow machine the first pauses may run out.
	if waited := waits.Load(); waited > attempts/2 {
		t.Errorf("%d of %d attempts waited for Goodfaith", waited, attempts)
	}
	kit.Contains(t, admin.get(profile).Body, notice, "timed out")
	kit.Contains(t, manager.get(profile).Body, notice)
	kit.Lacks(t, manager.last.Body, "timed out")
	kit.Contains(t, admin.get(health).Body, `"status":"critical","label":"Goodfaith is not answering"`)

	hangs.Store(false)
	kit.Contains(t, admin.get(health).Body, `"status":"good","label":"Goodfaith guards the checkout"`)
	kit.Lacks(t, admin.get(profile).Body, notice)
	kit.Equal(t, pay("approve"), "refused")
}

// freshPage reads an admin page with a new status from Goodfaith.
func (u wpUser) freshPage(address string) string {
	u.t.Helper()
	u.shop.php(nil, "staff.php", "expire-status")
	return u.get(address).Body
}

func TestWordPressTellsAManagerOfAFreezeAndAnOutageAndResendsASignOut(t *testing.T) {
	o := openOffice(t)
	var isDown atomic.Bool
	var signOuts atomic.Int32
	working := web.Handler(o.g.App, nil)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if isDown.Load() {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		if r.URL.Path == "/wordpress/api/sign-out" {
			signOuts.Add(1)
		}
		working.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	o.pairAt(server.URL)
	const outage, freeze = "Goodfaith is not answering", "The checkout is frozen in Goodfaith, so shoppers cannot pay."
	profile := o.URL + "/wp-admin/profile.php"

	o.g.Do(`mutation { freezeCheckout { freeze { until } } }`)
	kit.Contains(t, o.manager.freshPage(profile), freeze, "The freeze ends in ")
	o.g.Do(`mutation { unfreezeCheckout { freeze { until } } }`)
	kit.Lacks(t, o.manager.freshPage(profile), freeze, outage, "status could not be read")

	kit.Contains(t, o.admin.signInLink(o.admin.nonce("goodfaith_console")), server.URL)
	isDown.Store(true)
	kit.Contains(t, o.manager.freshPage(profile), outage)
	o.admin.get(o.URL + "/wp-login.php?action=logout&_wpnonce=" + o.admin.nonce("log-out"))

	isDown.Store(false)
	kit.Equal(t, signOuts.Load(), 0)
	o.php(nil, "staff.php", "run-event", "goodfaith_send_sign_outs")
	kit.Equal(t, signOuts.Load(), 1)
	kit.Lacks(t, o.manager.freshPage(profile), outage)
	kit.Equal(t, signOuts.Load(), 1)
}
