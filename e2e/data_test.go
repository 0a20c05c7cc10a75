package e2e

import (
	"encoding/csv"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestExportsAndImports(t *testing.T) {
	t.Parallel()
	g := kit.StartSample(t, kit.SQLiteState)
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
	g.AddRule("ORDER_PLACED", "true", `actions: [{hold: {reason: "=cmd"}}, {flag: {}}]`)
	g.Place(kit.OrderIn("processing", pat))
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
