package advice_test

import (
	"fmt"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestAPreviewEqualsSavingAndSavesNothing(t *testing.T) {
	t.Parallel()
	g := kit.StartSample(t, kit.SQLiteState)
	g.Do(`mutation($a: ID!, $b: ID!) { dismissLink(id: $a, linkedId: $b) { id } allowlistCustomer(id: $b) { id } }`, "a", g.ID("ring-phone@example.com"), "b", g.ID("ring-d@example.com"))
	const input = `input: {minimumOrders: 1, returns: {highRate: 30}, links: {weakMatchesLink: true, commonIpAbove: 12}, segments: {trusted: 60}}`
	before := g.Do(`{ segments { customerCount } }`).Get("segments.customerCount")
	preview := g.As("VIEWER").Do(`{ previewSettings(` + input + `) { movedCount segments { before after } moves(first: 200) { score segment customer { email } } } }`).Get("previewSettings")
	kit.Equal(t, preview.Get("segments.before"), before)
	g.Do(`{ settings { minimumOrders } status { rescoring } }`).Is(t, `{"settings": {"minimumOrders": 3}, "status": {"rescoring": false}}`)

	g.Do(`mutation { updateSettings(` + input + `) { minimumOrders } sync { orders } }`)
	kit.Equal(t, preview.Get("segments.after"), g.Do(`{ segments { customerCount } }`).Get("segments.customerCount"))
	kit.Equal(t, preview.Get("movedCount").Int() > 12, true)
	for _, move := range preview.Get("moves").List() {
		kit.Equal(t, g.Customer(move.Get("customer.email").String(), "score").Get("score"), move.Get("score"))
	}
}

func TestSuggestionsForAShopWithManySmallRefunds(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	kit.Contains(t, g.Do(`{ suggestedSettings { summary } }`).String(), "Start from a preset")
	g.Sync(func(w *mockshop.Writer) {
		for i := range 40 {
			order := kit.Order(fmt.Sprintf("p%d@example.com", i))
			placed := kit.PlaceMany(w, 3, order)
			if order.Lines[0].Cents = 900_00; i == 0 { // one large order, all of it back
				kit.PlaceMany(w, 2, kit.Order(order.Email))
				w.Return(w.Place(order), "")
			} else if i < 20 {
				w.Refund(placed[0], 3_00, "Postage")
			}
		}
	})
	suggested := g.Do(`{ suggestedSettings { input changes { field after reason } } }`).Get("suggestedSettings")
	suggested.Get("changes.field").Is(t, `["returns.minimumRefundPercent", "returns.refundSharePercent"]`)
	kit.Contains(t, suggested.Get("changes.reason").String(), "95% of refunded orders", "1 of 40 scored customers")
	g.Do(`query($s: SettingsInput!) { previewSettings(input: $s) { segments { before after } } settings { returns { refundSharePercent } } }`, "s", suggested.Get("input").Raw).Get("previewSettings.segments.3").Is(t,
		`{"before": 19, "after": 1}`)
	for _, preset := range g.Do(`{ presets { input } }`).Get("presets.input").List() {
		g.Do(`mutation($s: SettingsInput!) { updateSettings(input: $s) { minimumOrders } }`, "s", preset.Raw)
	}
	g.Do(`{ settings { returns { criticalRate highRate } } }`).Get("settings.returns").Is(t, `{"criticalRate": 40, "highRate": 20}`)
}
