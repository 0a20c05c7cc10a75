package bench

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

const (
	liveRules   = 50
	listEntries = 100_000
)

type object = map[string]any

// ruleShapes between them need all that a rule can ask for. Each takes a number, so that no two rules are the same.
var ruleShapes = []struct{ condition, action string }{
	{`order.isFirst && customer.linkedBlocked > 0 && order.total > %d`, `refuse: {}`},
	{`customer.score < 10 && order.total > %d`, `withhold: {gateways: ["cod"]}`},
	{`address.emailsLast30Days >= 40 || ip.declinesLastHour >= %d`, `refuse: {}`},
	{`customer.emailDomain in lists.disposable || phone.ordersLastDay > %d`, `hold: {}`},
	{`order.newAddress && order.shippingDiffers && order.total > %d`, `hold: {}`},
	{`any(order.skus, # matches "^GIFT-[0-9]+$") && order.units > %d`, `challenge: {}`},
	{`"electronics" in order.categories && customer.returnsLast30Days > %d`, `hold: {}`},
	{`"watch" in customer.tags || order.shippingPostcode startsWith "X%d"`, `refuse: {}`},
	{`order.ipCountry != "" && order.ipCountry != order.billingCountry && order.discount > %d`, `challenge: {}`},
	{`"COUPON_REUSED" in customer.concerns && !order.signedIn && order.total > %d`, `refuse: {}`},
}

// blockedValues come to 100,000.
var blockedValues = []struct {
	kind  string
	count int
	value func(int) string
}{
	{"ADDRESS", 40_000, func(n int) string { return fmt.Sprintf("%d Blocked Street, Austin, 78701, US", n+1) }},
	{"PHONE", 30_000, func(n int) string { return fmt.Sprintf("+1512%d", 6_000_000+n) }},
	{"IP_RANGE", 20_000, func(n int) string { return fmt.Sprintf("2001:db8:eeee:%x::/64", n) }},
	{"EMAIL_DOMAIN", 10_000, func(n int) string { return fmt.Sprintf("blocked%d.example", n) }},
}

// BenchmarkDecision times the whole of checkCheckout, in a shop with many rules and blocks.
func BenchmarkDecision(b *testing.B) {
	dsn, binary := shopDSN(b), kit.Build(b)
	http.DefaultTransport.(*http.Transport).MaxIdleConnsPerHost = 100
	crowd := readCrowd(b, openShop(b, dsn))
	for _, kind := range []kit.StateKind{kit.SQLiteState, kit.MySQLState} {
		b.Run(string(kind), func(b *testing.B) {
			state := kit.NewState(b, kind)
			importShop(b, binary, dsn, state)
			server := kit.Serve(b, binary, dsn, state)
			arm(b, server)
			run := func(name string, perSecond, count int, input func(int) object) {
				b.Run(name, func(b *testing.B) { timeDecisions(b, server, state, perSecond, count, input) })
			}
			const startUpWork = `{ overview { computedAt } forecastModel { version } }`
			for strings.Contains(server.Do(startUpWork).String(), "null") {
				<-time.After(time.Second)
			}
			run("WarmUp", 500, 1500, crowd.checkout)
			run("Full", 500, 10_000, crowd.checkout)
			run("Returning", 500, 10_000, crowd.returning)
			run("Oversized", 20, 200, func(n int) object { return oversized(crowd.checkout(n)) })

			kit.Must(b, server.Stop())
			forgetForecast(b, state)
			server = kit.Serve(b, binary, dsn, state)
			run("WarmUpAfterRestart", 500, 1500, crowd.checkout)
			run("DuringTraining", 500, 10_000, crowd.checkout)
			if forgetForecast(b, state) {
				b.Log("the training ended before the checkouts did")
			}
			failed := server.Do(`{ evaluations(outcome: FAILED, first: 1) { nodes { reason } } }`)
			failed.Get("evaluations.nodes").Is(b, `[]`)
		})
	}
}

// forgetForecast makes the next server train a model as soon as it starts. It reports whether there was a model.
func forgetForecast(b *testing.B, config app.StateConfig) bool {
	b.Helper()
	state, err := config.Open(b.Context())
	kit.Must(b, err)
	defer state.Close()
	latest, err := training.NewVersions(state.View(b.Context())).Latest()
	kit.Must(b, err)
	kit.Must(b, state.Update(b.Context(), func(tx store.Tx) error {
		return errors.Join(tx.DeleteDocument("forecast"), tx.DeleteDocument("forecast_versions"))
	}))
	return latest.Number > 0
}

// costSoFar gives the CPU seconds that the server has used, and the statements that the MySQL server of its database
// has received from anybody. The second figure is 0 for the embedded database.
func costSoFar(b *testing.B, server *kit.Server, state app.StateConfig) (cpuSeconds, statements float64) {
	b.Helper()
	_, after, _ := strings.Cut(server.HTTP(http.MethodGet, "/metrics", nil).Body, "\nprocess_cpu_seconds_total ")
	_, err := fmt.Sscan(after, &cpuSeconds)
	kit.Must(b, err)
	if state.DSN == "" {
		return cpuSeconds, 0
	}
	db, err := sql.Open("mysql", state.DSN)
	kit.Must(b, err)
	defer db.Close()
	for _, name := range []string{"Questions", "Com_stmt_prepare"} {
		var count float64
		kit.Must(b, db.QueryRowContext(b.Context(), "SHOW GLOBAL STATUS LIKE '"+name+"'").Scan(new(string), &count))
		statements += count
	}
	return cpuSeconds, statements
}

// timeDecisions encodes the requests before the load and reads the answers after it, since the cores are the server's.
func timeDecisions(
	b *testing.B, server *kit.Server, state app.StateConfig, perSecond, count int, input func(int) object,
) {
	b.Helper()
	const query = `mutation($c: CheckoutInput!) { checkCheckout(input: $c) {
		allowed reason reference refusedCoupons withheldGateways } }`
	bodies := make([][]byte, count)
	for n := range bodies {
		body, err := json.Marshal(object{"query": query, "variables": object{"c": input(n)}})
		kit.Must(b, err)
		bodies[n] = body
	}
	responses := make([]kit.Response, count)
	cpuBefore, statementsBefore := costSoFar(b, server, state)
	load(b, perSecond, times(count), func(n int) {
		responses[n] = server.HTTP(http.MethodPost, "/graphql", bodies[n], "Content-Type", "application/json")
	})
	cpu, statements := costSoFar(b, server, state)
	report(b, "cpu-ms/decision", 1000*(cpu-cpuBefore)/float64(count),
		"statements/decision", (statements-statementsBefore)/float64(count))
	refused, reasons := 0.0, map[string]int{}
	for _, response := range responses {
		answer := response.JSON(b)
		kit.Equal(b, answer.Get("errors").Raw, nil)
		if !answer.Get("data.checkCheckout.allowed").True() {
			refused++
			reasons[answer.Get("data.checkCheckout.reason").String()]++
		}
	}
	b.Log("refused:", reasons)
	report(b, "refused", refused)
}

// arm gives a server its list, its rules and its blocks.
func arm(b *testing.B, server *kit.Server) {
	b.Helper()
	// The copies of the sample shop share a few IPv6 networks. At the default limits, most shoppers would be locked out
	// before any rule ran.
	server.Do(`mutation { updateSettings(input: {cardTesting: {attempts: 100, ipFactor: 10, windowSeconds: 10}}) {
		minimumOrders } }`)
	for _, file := range filesOf(listEntries, func(n int) string { return fmt.Sprintf("t%d.example", n) }) {
		server.Do(`mutation($file: ListFile!) { importList(name: "disposable", file: $file) { added } }`, "file", file)
	}
	for _, some := range blockedValues {
		var added int
		for _, file := range filesOf(some.count, some.value) {
			answer := server.Do(`mutation($kind: BlockKind!, $file: ListFile!) {
				importBlocks(kind: $kind, file: $file) { added } }`, "kind", some.kind, "file", file)
			added += answer.Get("importBlocks.added").Int()
		}
		kit.Equal(b, added, some.count)
	}
	for n := range liveRules {
		shape := ruleShapes[n%len(ruleShapes)]
		server.Do(`mutation($condition: String!) { createRule(input: {name: "Benchmark", mode: LIVE, trigger: CHECKOUT,
			hourlyLimit: 100000, condition: $condition, actions: [{`+shape.action+`}]}) { id } }`,
			"condition", fmt.Sprintf(shape.condition, 150+10*n))
	}
}

// filesOf writes some values in files that each fit into a request.
func filesOf(count int, value func(int) string) (files []object) {
	const linesPerFile = 10_000
	for first := 0; first < count; first += linesPerFile {
		var text strings.Builder
		for n := first; n < min(first+linesPerFile, count); n++ {
			text.WriteString(value(n) + "\n")
		}
		files = append(files, object{"text": text.String()})
	}
	return files
}

// oversized goes well past each limit that the schema states.
func oversized(input object) object {
	long := strings.Repeat("very long ", 1000)
	basket := input["basket"].(object)
	basket["lines"] = slices.Repeat(basket["lines"].([]object)[:1], 500)
	basket["coupons"] = slices.Repeat([]string{"welcome"}, 500)
	input["userAgent"], input["shipping"] = long, object{"line1": long, "city": long, "postcode": long, "country": "US"}
	return input
}
