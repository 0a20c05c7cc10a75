package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/models"
)

type expectation struct {
	Orders, RefundedOrders, FullRefunds             int
	OrderValue, RefundValue                         float64
	Signals                                         [][]any
	Linked                                          []string
	Score                                           int
	ReturnRisk, MultiVariantOrders, BracketedOrders int
	Segment                                         string
}

const expectedFields = `email score segment signals { code points } linkedAccounts { customer { email } }
	stats { orders refundedOrders fullRefunds orderValue refundValue } returnRisk { score } bracketing { multiVariantOrders bracketedOrders }`

func observed(t *testing.T, customer kit.Value) expectation {
	t.Helper()
	money := func(path string) float64 {
		amount, err := strconv.ParseFloat(customer.Get(path).String(), 64)
		kit.Must(t, err)
		return amount
	}
	got := expectation{
		Orders: customer.Get("stats.orders").Int(), RefundedOrders: customer.Get("stats.refundedOrders").Int(),
		FullRefunds: customer.Get("stats.fullRefunds").Int(), OrderValue: money("stats.orderValue"), RefundValue: money("stats.refundValue"),
		Linked: slices.Sorted(slices.Values(customer.Get("linkedAccounts.customer.email").Strings())),
		Score:  customer.Get("score").Int(), Segment: customer.Get("segment").String(),
		ReturnRisk: customer.Get("returnRisk.score").Int(), MultiVariantOrders: customer.Get("bracketing.multiVariantOrders").Int(),
		BracketedOrders: customer.Get("bracketing.bracketedOrders").Int(),
	}
	for _, signal := range customer.Get("signals").List() {
		got.Signals = append(got.Signals, []any{signal.Get("code").Raw, signal.Get("points").Raw})
	}
	slices.SortStableFunc(got.Signals, func(a, b []any) int { return strings.Compare(fmt.Sprint(a[0]), fmt.Sprint(b[0])) })
	return got
}

func checkSample(t *testing.T, client kit.Client) {
	t.Helper()
	text, err := os.ReadFile(kit.Path("testdata/sample.expected.json"))
	kit.Must(t, err)
	var want map[string]expectation
	kit.Must(t, json.Unmarshal(text, &want))
	got := map[string]expectation{}
	for _, customer := range client.Do(`{ customers(first: 200) { nodes { ` + expectedFields + ` } } }`).Get("customers.nodes").List() {
		got[customer.Get("email").String()] = observed(t, customer)
	}
	kit.Equal(t, len(got), 68)
	kit.Equal(t, got, want)
}

func TestSampleShopsGiveTheExpectedValues(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
			g := kit.Start(t, kit.SampleShop(t, storage), kind)
			g.Sync()
			checkSample(t, g.Client)
			g.Do(`{ status { orders customers rescoring malformedOrders import { phase percent } shop { storage currency timeZone } } }`).Get("status").Is(t,
				`{"orders": 333, "customers": 68, "rescoring": false, "malformedOrders": 0, "import": {"phase": "DONE", "percent": 100},
				"shop": {"storage": "`+string(storage)+`", "currency": "USD", "timeZone": "America/Chicago"}}`)
			kit.Contains(t, g.Do(`{ status { warnings } }`).String(), "No exchange rate is known for SEK, which leaves 5 of the orders")
		})
	})
}

func TestReadingByIDGivesWhatAScanGives(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		g := kit.Start(t, kit.SampleShop(t, storage), kit.SQLiteState)
		g.Sync()
		before, err := g.Store.View(t.Context()).Progress()
		kit.Must(t, err)
		ids := make([]int64, 1000)
		for i := range ids {
			ids[i] = int64(i)
		}
		kit.Must(t, g.Syncer.RereadOrders(t.Context(), ids))
		after, err := g.Store.View(t.Context()).Progress()
		kit.Must(t, err)
		kit.Equal(t, after.Revision, before.Revision)
	})
}

func TestProfile(t *testing.T) {
	t.Parallel()
	g := sample(t, kit.SQLiteState)

	g.Customer(" Wardrober@Example.com ", `score explanation signals { reason } stats { returnRate netValue averageOrderValue unitsReturned }
		categoryStats { category { slug weight } orders returnedOrders refundValue } orders { totalCount } refunds { totalCount }`).Is(t, `{
		"score": 0, "explanation": "50 to start with and -55 from 7 signals make -5, and a score stops at 0.",
		"signals": [{"reason": "Very high return rate: 67% (6 of 9 orders)"}, {"reason": "Possible wardrobing: 100% (6 of 6 returns) refunded in full"},
			{"reason": "A very large sum refunded: 2400.00 USD"}, {"reason": "3 orders with no return"}, {"reason": "Has spent 1200.00 USD after refunds"},
			{"reason": "High return rate in Clothing: 67% (6 of 9 orders)"}, {"reason": "Customer for 90 days or more, since 2026-07-03"}],
		"stats": {"returnRate": 66.6667, "netValue": "1200.00", "averageOrderValue": "400.00", "unitsReturned": 6},
		"categoryStats": [{"category": {"slug": "clothing", "weight": 1}, "orders": 9, "returnedOrders": 6, "refundValue": "2400.00"}],
		"orders": {"totalCount": 9}, "refunds": {"totalCount": 6}}`)

	g.Customer("newcomer@example.com", `scored explanation`).Is(t,
		`{"scored": false, "explanation": "Not scored yet: 2 counted orders, and the minimum is 3, so the score stays at 50."}`)
	g.Customer("wcpay-lost@example.com", `disputes { status source reason order { status counted } } refunds { nodes { isReturn chargeback amount } }`).Is(t,
		`{"disputes": [{"status": "LOST", "source": "WOOPAYMENTS", "reason": "Product not received", "order": {"status": "refunded", "counted": true}}],
		"refunds": {"nodes": [{"isReturn": false, "chargeback": true, "amount": "60.00"}]}}`)
	g.Customer("bracketer@example.com", `refunds(first: 1) { nodes { lines { quantity line { attributes { name value } } } } }`).Get("refunds.nodes.0.lines").Is(t,
		`[{"quantity": 1, "line": {"attributes": [{"name": "size", "value": "s"}]}}, {"quantity": 1, "line": {"attributes": [{"name": "size", "value": "l"}]}}]`)
	g.Customer("euros@example.com", `orders(first: 1) { nodes { currency total totalInShopCurrency } }`).Get("orders.nodes.0").Is(t,
		`{"currency": "EUR", "total": "400.00", "totalInShopCurrency": "500.00"}`)
	kit.Contains(t, g.Customer("markup@example.com", `name`).String(), `=1+1 <b>\"Ünï\" 名前 🙂`)
	g.Customer("nobody@example.com", `id`).Is(t, `null`)
	g.Do(`{ order(id: 289) { status customer { email } } none: order(id: 291) { id } }`).Is(t,
		`{"order": {"status": "on-hold", "customer": {"email": "stripe-open@example.com"}}, "none": null}`)
	g.Fail(`{ order(id: "abc") { id } }`).Is(t, "INVALID_INPUT", "id", "must be a number")
	g.Fail(`{ customer { id } }`).Is(t, "INVALID_INPUT", "id", "either id or email")
}

func TestReconstructedHistoryLeadsToEachScore(t *testing.T) {
	t.Parallel()
	g := sample(t, kit.SQLiteState)
	for _, customer := range g.Do(`{ customers(first: 70) { nodes { email score scoreHistory(first: 60) { nodes { score previousScore cause reconstructed } } } } }`).Get("customers.nodes").List() {
		score := customer.Get("score").Int()
		for _, change := range customer.Get("scoreHistory.nodes").List() {
			if change.Get("score").Int() != score || change.Get("cause").String() == "IMPORT" || !change.Get("reconstructed").True() {
				t.Errorf("%s does not lead to %d in %s", change, score, customer)
			}
			score = change.Get("previousScore").Int()
		}
		kit.Equal(t, score, 50)
	}
	g.Customer("stripe-lost@example.com", `timeline(kinds: [DISPUTE_OPENED, DISPUTE_CLOSED]) { nodes { summary } }`).Get("timeline.nodes.summary").Is(t,
		`["The shop lost the dispute on order 287", "Disputed order 287"]`)
}
