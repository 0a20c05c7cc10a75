package e2e

import (
	"context"
	"database/sql"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/ui/cli"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// run runs a command to its end, and gives its exit code and all that it printed.
func run(t *testing.T, args ...string) (int, string) {
	t.Helper()
	output := &transcript{}
	code := cli.Run(t.Context(), args, cli.Environment{Stdout: output, Stderr: output, Clock: clock.NewManual(kit.SampleTime)})
	return code, output.String()
}

func succeeds(t *testing.T, args ...string) string {
	t.Helper()
	code, output := run(t, args...)
	if code != 0 {
		t.Fatalf("%v exits with %d:\n%s", args, code, output)
	}
	return output
}

func fails(t *testing.T, args ...string) string {
	t.Helper()
	code, output := run(t, args...)
	if code == 0 {
		t.Fatalf("%v succeeds:\n%s", args, output)
	}
	return output
}

// transcript is what a command has printed so far.
type transcript struct {
	mu      sync.Mutex
	text    strings.Builder
	written background.Signal
}

func (s *transcript) Write(text []byte) (int, error) {
	defer s.written.Notify()
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.Write(text)
}

func (s *transcript) String() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.text.String()
}

// await waits for a match, and gives its first group.
func (s *transcript) await(t *testing.T, pattern string) string {
	t.Helper()
	for {
		written := s.written.Next()
		if match := regexp.MustCompile(pattern).FindStringSubmatch(s.String()); match != nil {
			return match[1]
		}
		if strings.Contains(s.String(), "goodfaith: ") {
			t.Fatal(s.String())
		}
		kit.Receive(t, written)
	}
}

// inBackground starts a server. stop waits for it to end cleanly.
func inBackground(t *testing.T, now clock.Clock, args ...string) (output *transcript, stop func()) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	output, done := &transcript{}, make(chan int, 1)
	go func() {
		done <- cli.Run(ctx, append(args, "--listen=127.0.0.1:0"), cli.Environment{Stdout: output, Stderr: output, Clock: now})
	}()
	stop = sync.OnceFunc(func() { cancel(); kit.Equal(t, kit.Receive(t, done), 0) })
	t.Cleanup(stop)
	return output, stop
}

func TestCommands(t *testing.T) {
	t.Parallel()
	shop, dir := kit.SampleShop(t, models.StoragePosts), filepath.Join(t.TempDir(), "odd ?#% name")
	proxy := kit.NewProxy(t, shop.DSN)
	through, err := mysql.ParseDSN(proxy.DSN)
	kit.Must(t, err)
	asURL := url.URL{Scheme: "mysql", User: url.UserPassword(through.User, through.Passwd), Host: through.Addr, Path: through.DBName}
	shopFlag, dirFlag := "--shop-dsn="+asURL.String(), "--data-dir="+dir

	kit.Contains(t, succeeds(t, "doctor", shopFlag, dirFlag), "POSTS, with 333 live orders", "none yet",
		"Status completed: ", "read as sent", "the shop marks the orders that it has sent")
	kit.Contains(t, fails(t, "explain", pat, dirFlag), "there is no state")
	kit.Contains(t, succeeds(t, "sync", shopFlag, dirFlag), "333 orders of 68 customers", "SEK")
	kit.Contains(t, succeeds(t, "explain", "Ring-Phone@example.com", dirFlag), "Score 45, CAUTION", "-5  LINKED_HIGH_RISK", "ring-d@example.com  phone")
	kit.Contains(t, succeeds(t, "explain", "ring-new@example.com", dirFlag), "Score 50, Linked to high risk",
		"Concern: ")
	kit.Contains(t, fails(t, "explain", pat, dirFlag), "no customer had the billing email")
	kit.Contains(t, succeeds(t, "version"), "goodfaith ")
	kit.Contains(t, succeeds(t), "Usage: goodfaith")

	now := clock.NewManual(kit.SampleTime)
	first, stop := inBackground(t, now, "serve", shopFlag, dirFlag)
	admin := kit.Client{T: t, Key: first.await(t, `Admin key: (\S+)`), URL: first.await(t, `address=(\S+)`)}
	kit.Equal(t, succeeds(t, "healthcheck", "--ready", "--listen="+strings.TrimPrefix(admin.URL, "http://")), "ready\n")
	made := strings.Fields(succeeds(t, "keys", "create", "Front desk", "--role=reviewer", dirFlag))
	reviewer := kit.Client{T: t, URL: admin.URL, Key: made[len(made)-1]}
	id := reviewer.Do(`{ me { id } }`).Get("me.id").String()
	kit.Contains(t, succeeds(t, "keys", "list", dirFlag), id+"  reviewer", "Front desk")
	succeeds(t, "keys", "revoke", id, dirFlag)
	now.Advance(time.Second)
	reviewer.Fail(`{ me { id } }`).Is(t, "UNAUTHENTICATED", "")
	stop()

	proxy.SetDown(true)
	second, _ := inBackground(t, clock.NewManual(kit.SampleTime), "serve", shopFlag, dirFlag)
	admin.URL = second.await(t, `address=(\S+)`)
	kit.CheckSample(t, admin)
	kit.Lacks(t, second.String(), "Admin key", through.Passwd, "@example.com")
}

func TestABadShopIsExplainedAndChangesNothing(t *testing.T) {
	t.Parallel()
	shop, crowded, empty := kit.SampleShop(t, models.StorageHPOS), kit.SampleShop(t, models.StorageHPOS), kit.NewDatabase(t)
	kit.LoadSample(t, crowded.Database, models.StoragePosts)
	altered := func(change func(*mysql.Config)) string {
		config := shop.Database.Reader(t, "*")
		change(config)
		return config.FormatDSN()
	}
	closed := kit.NewProxy(t, shop.DSN)
	closed.SetDown(true)
	for _, c := range []struct{ dsn, prefix, cause, remedy string }{
		{"", "", "no shop is given", "GOODFAITH_SHOP_DSN"},
		{"root:hunter2@localhost:3306/shop", "", "is not a MySQL DSN", "user:password@tcp(host:3306)/database"},
		{"postgres://root:hunter2@127.0.0.1/shop", "", "postgres URL", "mysql://"},
		{closed.DSN, "", "cannot reach", "check that the server is running"},
		{altered(func(c *mysql.Config) { c.Passwd = "hunter2" }), "", "was denied", "check the user and password"},
		{altered(func(c *mysql.Config) { c.DBName = "elsewhere" }), "", "does not exist", "check the name"},
		{empty.DSN(), "", "is not a WooCommerce shop", "DB_NAME"},
		{crowded.DSN, "", "several shops, with the table prefixes shop_, wp_", "GOODFAITH_TABLE_PREFIX"},
		{shop.DSN, "shop_", "no table shop_options", "set GOODFAITH_TABLE_PREFIX to wp_"},
		{shop.DSN, "wp_;", "only letters, digits and underscores", "wp-config.php"},
		{shop.Database.Reader(t, "wp_options", "wp_posts", "wp_wc_orders").FormatDSN(), "", "wp_wc_orders_meta", "GRANT SELECT ON"},
	} {
		for _, command := range [][]string{{"sync"}, {"doctor"}, {"serve", "--listen=127.0.0.1:0"}} {
			dir := filepath.Join(t.TempDir(), "data")
			output := fails(t, append(command, "--shop-dsn="+c.dsn, "--table-prefix="+c.prefix, "--data-dir="+dir)...)
			kit.Contains(t, output, c.cause, c.remedy)
			kit.Lacks(t, output, "hunter2")
			if _, err := os.Stat(dir); err == nil {
				t.Errorf("%s made the data folder", command[0])
			}
		}
	}
	succeeds(t, "sync", "--shop-dsn="+crowded.DSN, "--table-prefix=shop_", "--data-dir="+t.TempDir())
}

func TestAStateThatIsNotOursIsRefused(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSmall(t, kind)
		list := []string{"keys", "list", "--data-dir=" + g.State.DataDir, "--state-dsn=" + g.State.DSN}
		kit.Contains(t, fails(t, list...), "secret key", "is missing")
		kit.Contains(t, fails(t, append(list, "--secret-key="+strings.Repeat("x", 32))...), "is not the one")
		kit.Contains(t, fails(t, append(list, "--secret-key=short")...), "at least 32")
		list = append(list, "--secret-key="+kit.SecretKey)
		succeeds(t, list...)

		driver, source := "mysql", g.State.DSN
		if kind == kit.SQLiteState {
			driver, source = "sqlite", filepath.Join(g.State.DataDir, "goodfaith.db")
		}
		db, err := sql.Open(driver, source)
		kit.Must(t, err)
		defer db.Close()
		_, err = db.ExecContext(t.Context(), "INSERT INTO goodfaith_migrations (version_id, is_applied) VALUES (999, 1)")
		kit.Must(t, err)
		kit.Contains(t, fails(t, list...), "written by a newer Goodfaith (format 999", "upgrade")
	})
}

func TestDoctorFailsOnAnotherShopsKey(t *testing.T) {
	t.Parallel()
	staging, live := kit.EmptyShop(t, models.StorageHPOS), kit.SQLiteShop(t, models.StorageHPOS)
	staging.Change(t, kit.SampleTime, kit.Orders(1, kit.Order(pat)))
	doctor := func(shop *kit.Shop) []string {
		return []string{
			"doctor", "--shop-dsn=" + staging.DSN, "--data-dir=" + t.TempDir(),
			"--shop-url=" + shop.ServeREST(t, clock.System{}),
			"--shop-key=" + mockshop.RESTKey, "--shop-secret=" + mockshop.RESTSecret,
		}
	}
	kit.Contains(t, fails(t, doctor(live)...), "FAIL  REST key", "are not the database's", "GOODFAITH_SHOP_DSN")
	kit.Contains(t, succeeds(t, doctor(staging)...), "the newest are the database's") // though its home is elsewhere
}
