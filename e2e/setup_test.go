package e2e

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-sql-driver/mysql"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestTheOverviewLeadsWithWhatIsLeftToSetUp(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)))
	admin := kit.SignIn(g.Client)
	left := func() (kinds []string) {
		for _, step := range g.Do(`{ setupSteps { kind done } }`).Get("setupSteps").List() {
			if !step.Get("done").True() {
				kinds = append(kinds, step.Get("kind").String())
			}
		}
		return kinds
	}
	kit.Equal(t, left(), []string{"UNDERSTANDING", "PLUGIN", "MAIL", "SETTINGS", "FIRST_RULE"})
	lead, _, _ := strings.Cut(kit.MainOf(admin.Page("/")), "Waiting for review")
	kit.Contains(t, lead, "0 of 5 done", `href="/understanding"`, "GOODFAITH_SMTP_URL", "What your history holds")
	kit.Lacks(t, kit.SignIn(g.As("REVIEWER")).Page("/"), "Left to set up")

	newPlugin(g).pair()
	g.Do(`mutation { updateSettings(input: {minimumOrders: 4}) { minimumOrders } }`)
	g.Do(`mutation { createRule(input: {name: "First", mode: SHADOW, trigger: ORDER_PLACED, condition: "true",
		actions: [{hold: {}}]}) { id } }`)
	kit.Equal(t, left(), []string{"UNDERSTANDING", "MAIL"})
	admin.Submit("/setup", "step", "UNDERSTANDING")
	admin.Submit("/setup", "step", "MAIL")
	kit.Lacks(t, admin.Page("/"), "Left to set up")
	kit.Contains(t, admin.Page("/"), "What your history holds")
}

func TestThePluginIsServedWithoutAKey(t *testing.T) {
	t.Parallel()
	answer := kit.Client{T: t, URL: kit.StartSmall(t, kit.SQLiteState).URL}.HTTP("GET", "/wordpress/goodfaith.zip", nil)
	archive, err := zip.NewReader(strings.NewReader(answer.Body), int64(len(answer.Body)))
	kit.Must(t, err)
	main, err := fs.ReadFile(archive, "goodfaith/goodfaith.php")
	kit.Must(t, err)
	kit.Contains(t, string(main), "Plugin Name: Goodfaith")
}

func TestCommandsTakeTheShopFromWPConfig(t *testing.T) {
	t.Parallel()
	shop, folder := kit.EmptyShop(t, models.StorageHPOS), t.TempDir()
	db, err := mysql.ParseDSN(shop.DSN)
	kit.Must(t, err)
	host := db.Addr
	if db.Net == "unix" {
		host = "localhost:" + db.Addr
	}
	write := func(password, prefix string) {
		source := fmt.Sprintf("<?php define('DB_NAME', '%s'); define('DB_USER', '%s'); define('DB_HOST', '%s');\n"+
			"define('DB_PASSWORD', %s); $table_prefix = '%s';", db.DBName, db.User, host, password, prefix)
		kit.Must(t, os.WriteFile(filepath.Join(folder, "wp-config.php"), []byte(source), 0o600))
	}
	doctor := []string{"doctor", "--data-dir", t.TempDir(), "--wp-config", folder}

	write("'"+db.Passwd+"'", "wp_")
	kit.Contains(t, succeeds(t, doctor...), db.DBName, "under the prefix wp_")
	write("'"+db.Passwd+"'", "other_")
	kit.Contains(t, fails(t, doctor...), "other_")
	write("secret()", "wp_")
	kit.Contains(t, fails(t, doctor...), "DB_PASSWORD, on line 2")
	succeeds(t, append(doctor, "--shop-dsn", shop.DSN)...)
}
