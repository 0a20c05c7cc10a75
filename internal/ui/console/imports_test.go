package console_test

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestConsoleImportsWhatExcelSaves(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	admin := kit.SignIn(g.Client)
	towns := []byte("Town\r\nM\xfcnchen\r\nBob <Bob@example.org>\r\n")
	kit.Contains(t, upload(admin, "/lists", towns, "name", "mixed").Body, "Added 2.", "0 rejected", "heading: Town")
	kit.Contains(t, upload(admin, "/lists", towns, "name", "mixed").Body, "Added 0.", "2 already there")
	g.Do(`{ lists { entries } }`).Get("lists.entries").Is(t, `[["bob@example.org", "münchen"]]`)
	admin.Submit("/lists/mixed/remove", "entry", "Bob <bob@example.org>")
	g.Do(`{ lists { entries } }`).Get("lists.entries").Is(t, `[["münchen"]]`)

	addresses := []byte("Street;House number;Postcode;Country\r\nHauptstra\xdfe;5;10115;DE\r\n;7;10115;DE\r\n")
	kit.Contains(t, upload(admin, "/blocks/import", addresses, "kind", "ADDRESS").Body, "Added 1.", "It has no street")
	kit.Contains(t, admin.Page("/blocks"), "Hauptstraße 5, 10115, DE")
}
