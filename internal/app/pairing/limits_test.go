package pairing_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/pairing"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// pair offers a REST key from a shop that proves itself.
func pair(g *kit.Instance, restKey string, wrappers ...func(http.Handler) http.Handler) error {
	t := g.T
	t.Helper()
	code := kit.Checked(g.Plugin.NewCode(t.Context(), g.URL, g.URL, models.Actor{}))(t).Code
	offer := pairing.Offer{
		Code: code, ShopURL: g.Shop.ServeREST(t, g.Clock, wrappers...),
		RESTKey: restKey, RESTSecret: mockshop.RESTSecret,
	}
	g.Change(func(w *mockshop.Writer) {
		w.Exec("DELETE FROM {}options WHERE option_name = 'goodfaith_pairing_proof'")
		w.Exec("INSERT INTO {}options (option_name, option_value) VALUES ('goodfaith_pairing_proof', ?)",
			pairing.Proof(code, offer.ShopURL))
	})
	_, err := g.Plugin.Exchange(t.Context(), offer, &models.APIKey{Role: models.RoleAdmin})
	return err
}

func TestTheLimitsOnAnAddressAndARESTKey(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	kit.Limit(t, "an address", 500, models.CodeInvalidInput, func(size int) error {
		_, err := g.Plugin.NewCode(t.Context(), g.URL+"/"+strings.Repeat("a", size-len(g.URL)-1), g.URL, models.Actor{})
		return err
	})
	kit.Limit(t, "a REST key", 100, models.CodeInvalidInput, func(size int) error {
		return pair(g, strings.Repeat("a", size))
	})
}

func TestTheRESTKeyIsTriedEachHourOrEachMinuteWhileItFails(t *testing.T) {
	t.Parallel()
	for key, interval := range map[string]time.Duration{mockshop.RESTKey: time.Hour, "ck_revoked": time.Minute} {
		g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order("pat@example.com")))
		kit.Must(t, pair(g, key))
		checkedAfter := func(wait time.Duration) time.Duration {
			g.Clock.Advance(wait)
			kit.Must(t, g.Plugin.Jobs()[0].Run(t.Context()))
			return kit.Checked(g.Store.View(t.Context()).Pairing())(t).CheckedAt.Sub(kit.SampleTime)
		}
		kit.Equal(t, []time.Duration{checkedAfter(0), checkedAfter(interval - time.Second), checkedAfter(time.Second)},
			[]time.Duration{0, 0, interval})
	}
}
