package e2e

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Each story has the template fire for pat and not for sam.
var templateStories = map[string]func(*kit.Instance){
	"hold-low-score": func(g *kit.Instance) {
		g.Sync(kit.Returner(kit.Order(pat)), kit.Orders(3, kit.Order(sam)))
		g.Sync(kit.Orders(1, kit.OrderIn("processing", pat)), kit.Orders(1, kit.OrderIn("processing", sam)))
	},
	"email-on-risk":     func(g *kit.Instance) { g.Sync(kit.Returner(kit.Order(pat)), returnsOne(sam)) },
	"block-on-critical": func(g *kit.Instance) { g.Sync(kit.Returner(kit.Order(pat)), returnsOne(sam)) },
	"repeat-refunder":   func(g *kit.Instance) { g.Sync(kit.Returner(kit.Order(pat)), returnsOne(sam)) },
	"block-after-disputes": func(g *kit.Instance) {
		for i, email := range []string{pat, sam, pat, sam} {
			order := g.Place(kit.Order(email))
			g.Sync(func(w *mockshop.Writer) { w.OpenDispute(order); w.CloseDispute(order, i == 3) })
		}
	},
	"hold-linked-to-blocked": func(g *kit.Instance) {
		g.Sync(kit.Orders(1, kit.LivingAt("crook@example.com", "1 Elm St")), kit.Orders(1, kit.Order(sam)))
		g.Do(`mutation { blockEmail(email: "crook@example.com") { id } }`)
		for _, email := range []string{pat, sam} {
			unpaid := kit.LivingAt(email, "1 Elm St")
			unpaid.Status = "pending"
			g.Clock.Advance(time.Minute)
			order := g.Place(unpaid)
			g.Sync(func(w *mockshop.Writer) { w.SetStatus(order.ID, "processing", "") })
		}
	},
	"vip-demoted": func(g *kit.Instance) {
		g.Sync(kit.Orders(11, kit.Order(pat)), kit.Orders(11, kit.Order(sam)))
		order := g.Place(kit.Order(pat))
		g.Sync(func(w *mockshop.Writer) { w.Return(order, "") })
	},
	"score-recovered": func(g *kit.Instance) {
		g.Sync(returnsOne(pat), returnsOne(sam))
		g.Sync(kit.Orders(2, kit.Order(pat)))
	},
}

// returnsOne places three orders and sends one back, which is a score of 40.
func returnsOne(email string) func(*mockshop.Writer) {
	return func(w *mockshop.Writer) { w.Return(kit.PlaceMany(w, 3, kit.Order(email))[0], "") }
}

func TestEachTemplateFiresForTheRightCustomer(t *testing.T) {
	t.Parallel()
	for _, template := range automation.Templates() {
		t.Run(template.Key, func(t *testing.T) {
			t.Parallel()
			g, definition := kit.StartWithREST(t, kit.SQLiteState), template.Definition
			g.Do(`{ rules { id } }`).Is(t, `{"rules": []}`)
			if definition.Mode = models.ModeLive; definition.Actions[0].Kind == models.ActionEmail {
				definition.Actions = []models.Action{{Kind: models.ActionEmail, To: []string{"owner@example.com"}}}
			}
			kit.Must(t, g.Ledger.Update(t.Context(), func(c *ledger.Change) error {
				_, err := automation.CreateRule(c, definition, models.Actor{})
				return err
			}))
			templateStories[template.Key](g)
			fired := g.Do(`{ evaluations(outcome: FIRED) { nodes { customer { email } actions { status } } } }`).Get("evaluations.nodes")
			kit.Equal(t, slices.Compact(fired.Get("customer.email").Strings()), []string{pat})
			if text := fired.String(); !strings.Contains(text, "DONE") && !strings.Contains(text, "QUEUED") {
				t.Errorf("nothing was done: %s", text)
			}
		})
	}
}
