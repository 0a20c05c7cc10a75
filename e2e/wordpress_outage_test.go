package e2e

import (
	"io"
	"net/http"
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
	kit.Lacks(t, manager.get(profile).Body, notice)
	kit.Contains(t, admin.get(health).Body, `"status":"critical","label":"Goodfaith is not answering"`)

	hangs.Store(false)
	kit.Contains(t, admin.get(health).Body, `"status":"good","label":"Goodfaith guards the checkout"`)
	kit.Lacks(t, admin.get(profile).Body, notice)
	kit.Equal(t, pay("approve"), "refused")
}
