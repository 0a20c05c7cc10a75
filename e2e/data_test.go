package e2e

import (
	"encoding/csv"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestExportsAndImports(t *testing.T) {
	t.Parallel()
	g := sample(t, kit.SQLiteState)
	state := []string{"--data-dir=" + g.State.DataDir, "--secret-key=" + kit.SecretKey}
	rows := func(path string) [][]string {
		t.Helper()
		text, hasMark := strings.CutPrefix(g.As("VIEWER").HTTP("GET", "/exports/"+path, nil).Body, "\uFEFF")
		all, err := csv.NewReader(strings.NewReader(text)).ReadAll()
		if err != nil || !hasMark || !strings.HasSuffix(text, "\r\n") {
			t.Fatalf("%v in %q", err, text)
		}
		return all[1:]
	}
	kit.Equal(t, len(rows("customers.csv")), 68)
	kit.Equal(t, rows(`customers.csv?filter={"search":"markup"}`)[0][:3], []string{"markup@example.com", `'=1+1 <b>"Ünï" 名前 🙂 Sample 163`, "55"})
	newcomer := rows(`customers.csv?filter={"search":"newcomer"}`)[0]
	kit.Equal(t, []string{newcomer[3], newcomer[len(newcomer)-2]}, []string{"NORMAL", "Returned everything"})
	serial := rows("serial-returners.csv")
	kit.Equal(t, []any{len(serial), serial[0][0], serial[0][10]}, []any{2, "serial@example.com", "1620.00"})
	addRule(g.Client, "ORDER_PLACED", "true", `actions: [{hold: {reason: "=cmd"}}, {flag: {}}]`)
	place(g, inStatus("processing", pat))
	kit.Equal(t, []any{rows("flagged.csv")[0][0], rows("holds.csv?month=2026-11")[0][5], len(rows("holds.csv?month=2026-12"))}, []any{pat, "'=cmd", 0})
	kit.Contains(t, succeeds(t, "export", "serial-returners", "--semicolons", state[0], state[1]), ";1620,00;")
	for path, status := range map[string]int{"holds.csv?month=May": 400, `customers.csv?filter={"segment":1}`: 400, "orders.csv": 404} {
		kit.Equal(t, g.HTTP("GET", "/exports/"+path, nil).Status, status)
	}
	kit.Equal(t, g.As("CHECKOUT").HTTP("GET", "/exports/customers.csv", nil).Status, http.StatusForbidden)

	g.Do(`mutation($id: ID!) { allowlistCustomer(id: $id) { id } }`, "id", g.ID("loyal@example.com"))
	const list = "Our list;\nName;Email\nA;SERIAL@example.com\nB;never@example.com\n;\nC;oops\nD;loyal@example.com\nE;never@example.com\n"
	for _, dryRun := range []bool{true, false} {
		g.Do(`mutation($text: String, $dry: Boolean) { importCustomers(list: BLOCKLIST, file: {text: $text}, dryRun: $dry) { added unchanged rejected { line value } } }`,
			"text", list, "dry", dryRun).Get("importCustomers").Is(t, `{"added": 2, "unchanged": 1, "rejected": [{"line": 6, "value": "oops"}, {"line": 7, "value": "loyal@example.com"}]}`)
	}
	g.FullSync()
	g.Customer("never@example.com", `blocked score stats { liveOrders }`).Is(t, `{"blocked": true, "score": 50, "stats": {"liveOrders": 0}}`)

	file := filepath.Join(t.TempDir(), "domains.csv")
	kit.Must(t, os.WriteFile(file, []byte("Domain\r\nTrash.example\r\n"), 0o600))
	kit.Contains(t, succeeds(t, "import", "lists.disposable", file, state[0], state[1]), "Added 1", "taken for a title or a heading")
	g.Do(`{ lists { name entries } }`).Is(t, `{"lists": [{"name": "disposable", "entries": ["trash.example"]}]}`)
}

func TestErasureLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	for _, where := range []string{"here", "in the shop"} {
		t.Run(where, func(t *testing.T) {
			t.Parallel()
			kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
				erase(t, automated(t, kind, orders(3, livingAt(sam, "1 Elm St"))), where == "here")
			})
		})
	}
}

func erase(t *testing.T, g *kit.Instance, here bool) {
	t.Helper()
	const email = "quentin.zabriskie@example.com"
	hook, order := kit.NewReceiver(t, nil), livingAt(email, "1 Elm St")
	endpoint, _ := addEndpoint(g.Client, hook.URL, "events: [LINK_FOUND]")
	addRule(g.Client, "ORDER_PLACED", `customer.email != ""`, `actions: [{hold: {}}, {webhook: {endpointId: `+endpoint+`}}, {email: {to: ["owner@example.com"]}}]`)
	order.LastName, order.Status = "Zabriskie", "processing"
	placed, id := place(g, order), g.ID(email)
	g.Deliver()
	g.Sync(func(w *mockshop.Writer) { w.Refund(placed, 1_00, "Zabriskie asked") })
	g.Customer(sam, "score").Is(t, `{"score": 50}`)

	if here {
		g.Do(`mutation($id: ID!) { addNote(id: $id, text: "Mr Zabriskie rang") { id } blockCustomer(id: $id, reason: "Zabriskie again") { id } }`, "id", id)
		g.Do(`mutation { setList(name: "watched", entries: ["` + email + `"]) { size } }`)
		export := g.Do(`query($id: ID!) { exportCustomer(id: $id) }`, "id", id).String()
		kit.Contains(t, export, email, "Mr Zabriskie rang", "Zabriskie asked", "rule.fired", `"lists":["watched"]`)
		kit.Lacks(t, export, sam)
		g.Do(`mutation($id: ID!) { eraseCustomer(id: $id) { orders blockKept } }`, "id", id).Get("eraseCustomer").Is(t, `{"orders": 1, "blockKept": true}`)
		g.Do(`query($id: ID) { customer(id: $id) { email name blocked } }`, "id", id).Get("customer").Is(t, `{"email": null, "name": null, "blocked": true}`)
		g.Change(func(w *mockshop.Writer) { w.SetStatus(placed.ID, "completed", "") })
	} else {
		g.Change(func(w *mockshop.Writer) { w.Anonymize(placed.ID) })
	}
	g.FullSync()
	g.Customer(sam, "score").Is(t, `{"score": 55}`)
	left := g.Do(`{ orders { nodes { customer { email } refunds { reason } } } customers { nodes { name notes { text } block { reason } timeline { nodes { summary } } } }
		deliveries { nodes { topic payload } } evaluations { nodes { reason } } holds { totalCount } }`)
	kit.Lacks(t, strings.ToLower(left.String()), "zabriskie")
	left.Get("holds.totalCount").Is(t, `1`)
	if g.State.DSN == "" {
		kit.Must(t, g.Store.Scrub(t.Context()))
		kit.Equal(t, strings.Count(strings.ToLower(stateFile(t, g)), "zabriskie"), 0)
	}

	g.Clock.Advance(time.Hour)
	place(g, order)
	g.Customer(email, `email stats { liveOrders }`).Is(t, `{"email": "`+email+`", "stats": {"liveOrders": 1}}`)
}
