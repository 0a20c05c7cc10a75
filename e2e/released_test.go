package e2e

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-sql-driver/mysql"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// allStored asks for something of every kind that the state holds. Each release keeps its own copy, with the answer.
const allStored = `{ status { orders customers automationPause { by reason } } settings { minimumOrders } apiKeys { name role }
  auditLog(first: 100) { nodes { actor action subject } } lists { name entries } tags { tag }
  customers(first: 100) { nodes { id email name score segment signals { code points } block { by reason } allowlisted flagged holdThreshold
    notes { author text } tags returnRisk { score } stats { orders refundValue disputes } linkedAccounts(includeDismissed: true) { customer { id } dismissal { reason } } } }
  customer(email: "pat@example.com") { timeline { nodes { at kind orderId } } orders { nodes { id status total disputes { status reference } } } }
  rules { id name trigger condition mode versions { version condition } evaluations { nodes { outcome clauses { source holds } } } }
  holds { nodes { id status reason orderId decision { by reason } } } webhookEndpoints { url enabled }
  deliveries { nodes { messageId kind status payload attempts { at } } } reports { nodes { kind from text } }
  taintedDevices { nodes { id } } deviceOverrides { exempt device { id } }
  blocks { nodes { kind value until exceptions decision { by reason } customer { id } } }
  refusals { nodes { reference at reason email letThrough { by } } }
  understanding { statuses { status meaning overruled } sharedValues }
  worrying: customers(filter: {concerns: ["LINKED_BLOCKED"]}) { nodes { id concerns { code } } }
  pairing { shopUrl } setupSteps { kind done } forecastModel { version } }`

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	kit.Must(t, err)
	return string(text)
}

func releases(t *testing.T) []string {
	t.Helper()
	folders, err := filepath.Glob(kit.Path("testdata/released/*"))
	if err != nil || len(folders) == 0 {
		t.Fatalf("there is no release to check: %v", err)
	}
	return folders
}

func TestAReleasedStateOpensWhole(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		for _, release := range releases(t) {
			state := app.StateConfig{DataDir: t.TempDir(), SecretKey: kit.SecretKey}
			if kind == kit.SQLiteState {
				kit.Must(t, state.Restore(t.Context(), filepath.Join(release, "backup.zip")))
			} else {
				dump, err := gzip.NewReader(strings.NewReader(read(t, release, "state.sql.gz")))
				kit.Must(t, err)
				statements, err := io.ReadAll(dump)
				kit.Must(t, err)
				database := kit.NewDatabase(t)
				database.Run(t, string(statements))
				state.DSN = database.DSN()
			}
			g := kit.StartOn(t, kit.SQLiteShop(t, models.StorageHPOS), state, clock.NewManual(kit.SampleTime.Add(2*day)))
			g.Do(read(t, release, "query.graphql")).Is(t, read(t, release, string(kind)+".json"))
		}
	})
}

// TestRecordARelease writes the fixtures of a release, when GOODFAITH_RECORD_RELEASE names it.
func TestRecordARelease(t *testing.T) {
	name := os.Getenv("GOODFAITH_RECORD_RELEASE")
	if name == "" {
		t.Skip("set GOODFAITH_RECORD_RELEASE to run it")
	}
	folder := kit.Path("testdata/released/" + name)
	kit.Must(t, os.Mkdir(folder, 0o750))
	write := func(file, text string) { kit.Must(t, os.WriteFile(filepath.Join(folder, file), []byte(text), 0o600)) }
	write("query.graphql", allStored)
	write("schema.graphql", currentSchema(t))
	write("names.txt", strings.Join(names(t), "\n"))
	for _, kind := range []kit.StateKind{kit.SQLiteState, kit.MySQLState} {
		g := usedInEveryWay(t, kind)
		write(string(kind)+".json", g.Do(allStored).String())
		if kind == kit.SQLiteState {
			kit.Must(t, g.Backup(t.Context(), filepath.Join(folder, "backup.zip"), true))
			continue
		}
		config, err := mysql.ParseDSN(g.State.DSN)
		kit.Must(t, err)
		dump, err := kit.Command("sh", "-c", `mariadb-dump --no-defaults -u root -S "$0" --compact --hex-blob "$1" | gzip -9n`, config.Addr, config.DBName).Output()
		kit.Must(t, err)
		write("state.sql.gz", string(dump))
	}
}

func usedInEveryWay(t *testing.T, kind kit.StateKind) *kit.Instance {
	t.Helper()
	shop, now := kit.SampleShop(t, models.StorageHPOS), clock.NewManual(kit.SampleTime)
	g := kit.StartOn(t, shop, kit.NewState(t, kind), now, kit.Loopback, kit.WithREST(t, shop.ServeREST(t, now), mockshop.RESTKey))
	g.Sync()
	kit.Must(t, g.Reporter.RunDue(t.Context()))
	endpoint, _ := addEndpoint(g.Client, kit.NewReceiver(t, nil).URL, "")
	g.Do(`mutation { setList(name: "watched", entries: ["pat@example.com"]) { name } }`)
	rule := addRule(g.Client, "ORDER_PLACED", "true", `actions: [{hold: {reason: "Look"}}, {webhook: {endpointId: `+endpoint+`}}]`)
	released, held := place(g, inStatus("processing", pat)), place(g, inStatus("processing", pat))
	stands(g, released, "HELD", "on-hold")
	decide(g, "releaseHold", released)
	g.Do(`mutation($rule: ID!, $pat: ID!, $serial: ID!, $gone: ID!, $order: ID!) {
		setRuleMode(id: $rule, mode: SHADOW) { id }  updateSettings(input: {minimumOrders: 2}) { minimumOrders }  createApiKey(name: "Till", role: CHECKOUT) { secret }
		blockCustomer(id: $serial, reason: "Zurück") { id }  allowlistCustomer(id: $pat) { id }  flagCustomers(ids: [$serial]) { id }  setHoldThreshold(id: $pat, threshold: 90) { id }
		addNote(id: $pat, text: "Rang 🙂") { id }  tagCustomer(id: $pat, tags: ["trade"]) { id }  eraseCustomer(id: $gone) { __typename }
		enterDispute(input: {orderId: $order, status: LOST, reference: "PP-1"}) { id }  pauseAutomation(reason: "Stocktake") { orders }
		taintDevice(device: {ip: "203.0.113.9", userAgent: "Firefox"}) { id }
		overrideDevice(device: {ip: "203.0.113.8", userAgent: "Firefox"}, override: {exempt: true}) { id } }`,
		"rule", rule, "pat", g.ID(pat), "serial", g.ID("serial@example.com"), "gone", g.ID("euros@example.com"), "order", held.ID)
	pair := g.Do(`{ customers(first: 1, filter: {linked: true}) { nodes { id linkedAccounts { customer { id } } } } }`).Get("customers.nodes.0")
	g.Do(`mutation($a: ID!, $b: ID!) { dismissLink(id: $a, linkedId: $b, reason: "Flatmates") { id } }`, "a", pair.Get("id").Raw, "b", pair.Get("linkedAccounts.0.customer.id").Raw)
	useTheCheckoutAndThePlugin(g)
	now.Advance(2 * day)
	g.Sync()
	kit.Must(t, g.Reporter.RunDue(t.Context()))
	return g
}

func useTheCheckoutAndThePlugin(g *kit.Instance) {
	g.T.Helper()
	const linked = `{ customers(filter: {linked: true}) { nodes { id linkedAccounts { evidence { fingerprint } } } } }`
	customers := g.Do(linked).Get("customers.nodes").List()
	shared := customers[len(customers)-1].Get("linkedAccounts.0.evidence.0.fingerprint").String()
	g.Do(`mutation($id: ID!, $shared: String!) {
		blockCustomer(id: $id, also: [ADDRESS, PHONE]) { id }
		addBlock(kind: IP_RANGE, value: "198.51.100.0/24", reason: "Bots", until: "2099-01-01T00:00:00Z") { id }
		markShared(fingerprint: $shared) { completesOrders }
		tickOffSetupStep(kind: MAIL) { done }
	}`, "id", customers[0].Get("id").Raw, "shared", shared)
	refused := g.Do(`mutation { checkCheckout(input: {email: "new@example.com", ip: "198.51.100.7"}) { reference } }`)
	g.Do(`mutation($it: String!) { letThrough(reference: $it) { at } }`,
		"it", refused.Get("checkCheckout.reference").Raw)
	g.Do(`mutation { trainForecast { version } }`)
	newPlugin(g).pair()
}
