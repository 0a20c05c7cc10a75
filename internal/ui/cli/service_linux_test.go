package cli_test

import (
	"context"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/ui/cli"
	"github.com/goodfaith-dev/goodfaith/models"
)

// TestMain acts as the product when a test starts it again, since a command changes its process's variables and user.
func TestMain(m *testing.M) {
	units := os.Getenv("TEST_UNIT_DIR")
	if units == "" {
		kit.Main(m)
	}
	if uid, err := strconv.Atoi(os.Getenv("TEST_UID")); err == nil && syscall.Setuid(uid) != nil {
		panic("cannot change the user")
	}
	os.Exit(cli.Run(context.Background(), os.Args[1:], cli.Environment{
		Stdout: os.Stdout, Stderr: os.Stderr, Clock: clock.NewManual(kit.SampleTime), UnitDirs: []string{units},
	}))
}

// installation is the Debian package's unit and settings, moved into a temporary folder.
type installation struct {
	t    *testing.T
	root string
	// uid is the service's user: nobody if the tests run as root, and else their own user.
	uid int
	// variables are those of the caller.
	variables []string
}

func install(t *testing.T, settings ...string) *installation {
	t.Helper()
	account := kit.Checked(user.Current())(t)
	if os.Getuid() == 0 {
		account = kit.Checked(user.Lookup("nobody"))(t)
	}
	i := &installation{t: t, root: t.TempDir(), uid: kit.Checked(strconv.Atoi(account.Uid))(t)}
	kit.Must(t, os.Chmod(filepath.Dir(i.root), 0o755))
	kit.Must(t, os.Chmod(i.root, 0o755))
	kit.Must(t, os.Mkdir(i.path("home"), 0o700))
	kit.Must(t, os.Mkdir(i.path("goodfaith.service.d"), 0o755))
	moved := strings.NewReplacer(
		"/etc/goodfaith", i.root, "/var/lib/goodfaith", i.path("data"), "User=goodfaith", "User="+account.Username)
	packaged := func(name string) string {
		return moved.Replace(string(kit.Checked(os.ReadFile(kit.Path("packaging/" + name)))(t)))
	}
	i.write("goodfaith.service", packaged("goodfaith.service"), 0o644)
	i.write("goodfaith.env", packaged("goodfaith.env")+strings.Join(settings, "\n"), 0o600)
	kit.Must(t, os.Chown(i.path("goodfaith.env"), i.uid, -1))
	return i
}

func (i *installation) path(name string) string { return filepath.Join(i.root, name) }

func (i *installation) write(name, text string, mode fs.FileMode) {
	i.t.Helper()
	kit.Must(i.t, os.WriteFile(i.path(name), []byte(text), mode))
}

// command runs in the caller's home, which the service's user cannot enter.
func (i *installation) command(args ...string) *exec.Cmd {
	command := kit.Command(kit.Checked(os.Executable())(i.t), args...)
	command.Dir, command.Env = i.path("home"), append([]string{"TEST_UNIT_DIR=" + i.root}, i.variables...)
	return command
}

func (i *installation) exits(code int, args ...string) string {
	i.t.Helper()
	command := i.command(args...)
	output, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != code {
		i.t.Fatalf("%v ends with %v:\n%s", args, err, output)
	}
	return string(output)
}

func (i *installation) expectServiceOwnsItsData() {
	i.t.Helper()
	kit.Must(i.t, filepath.Walk(i.path("data"), func(path string, info fs.FileInfo, err error) error {
		if err != nil {
			return err
		}
		if owner, _ := info.Sys().(*syscall.Stat_t); int(owner.Uid) != i.uid {
			i.t.Errorf("%s belongs to the user %d", path, owner.Uid)
		}
		return nil
	}))
}

// shopOverTCP returns a shop's DSN with parentheses in it, for any user of this machine.
func shopOverTCP(t *testing.T) string {
	return kit.NewProxy(t, kit.EmptyShop(t, models.StorageHPOS).DSN).DSN
}

func TestCommandsUseTheServicesSettings(t *testing.T) {
	t.Parallel()
	dsn := shopOverTCP(t)
	i := install(t, "GOODFAITH_SHOP_DSN="+dsn, "GOODFAITH_MAIL_FROM=goodfaith@example.com",
		"GOODFAITH_SMTP_URL="+kit.NewMailServer(t).URL)
	kit.Contains(t, i.exits(0, "doctor"), "Using the settings of goodfaith.service", "ok    Shop", "ok    Mail")
	kit.Contains(t, i.exits(0, "doctor", "--smtp-url="), "warn  Mail")
	i.exits(0, "sync", "--data-dir="+i.path("data"), "--shop-dsn= "+dsn) // counts as another DSN
	i.expectServiceOwnsItsData()
	i.write("home/list.csv", "Town\nM\xfcnchen", 0o600)
	kit.Contains(t, i.exits(0, "import", "lists.towns", "list.csv"), "Added 1", "read as windows-1252")
	i.exits(0, "keys", "create", "Front desk", "--data-dir=../data")
	i.exits(0, "backup", "backup.zip")
	i.expectServiceOwnsItsData()

	kit.Must(t, os.RemoveAll(i.path("data")))
	i.exits(0, "restore", "backup.zip")
	kit.Contains(t, i.exits(0, "keys", "list"), "Front desk")
	i.expectServiceOwnsItsData()
	kit.Contains(t, i.exits(1, "backup", "gone/b.zip"), "no backup was written", i.path("home/gone"), "no such file")
	kit.Contains(t, i.exits(1, "restore", "gone.zip"), "cannot read the backup")

	// Another shop or database is another installation.
	kit.Contains(t, i.exits(1, "doctor", "--data-dir=elsewhere"), "no shop is given", "warn  Mail")
	i.variables = []string{"GOODFAITH_SHOP_DSN=" + shopOverTCP(t)}
	kit.Contains(t, i.exits(0, "doctor"), "makes it in goodfaith-data", "warn  Mail")
}

func TestCommandsFollowTheDropInForWPConfig(t *testing.T) {
	t.Parallel()
	i, shop := install(t), kit.Checked(mysql.ParseDSN(shopOverTCP(t)))(t)
	i.write("home/wp-config.php", fmt.Sprintf("<?php define('DB_NAME', '%s'); define('DB_USER', '%s'); "+
		"define('DB_PASSWORD', '%s'); define('DB_HOST', '%s');", shop.DBName, shop.User, shop.Passwd, shop.Addr), 0o600)
	i.write("goodfaith.service.d/override.conf", "[Service]\nLoadCredential=wp-config.php:"+
		i.path("home/wp-config.php")+"\nEnvironment=GOODFAITH_WP_CONFIG=%d/wp-config.php\n", 0o644)
	i.exits(0, "sync")
	kit.Contains(t, i.exits(0, "doctor"), "ok    Shop", "ok    Secret key")
	i.expectServiceOwnsItsData()
}

func TestAUserWithoutPermissionIsToldToUseSudo(t *testing.T) {
	t.Parallel()
	if os.Getuid() != 0 {
		t.Skip("only root can act as other users")
	}
	i := install(t, "GOODFAITH_SHOP_DSN="+shopOverTCP(t))
	i.exits(0, "sync")
	i.variables = []string{fmt.Sprint("TEST_UID=", i.uid)}
	kit.Contains(t, i.exits(1, "backup", "backup.zip"), "no backup was written", "permission denied", "with sudo")
	i.variables = []string{fmt.Sprint("TEST_UID=", i.uid-1)}
	kit.Contains(t, i.exits(1, "doctor"), "Not using the settings", "goodfaith.env", "with sudo")
}

func TestSystemdIsNotifiedOnlyOfAStartThatWorked(t *testing.T) {
	t.Parallel()
	address := &net.UnixAddr{Name: fmt.Sprint("@goodfaith-test-", os.Getpid()), Net: "unixgram"}
	socket := kit.Checked(net.ListenUnixgram("unixgram", address))(t)
	defer socket.Close()
	next := func() string {
		message := make([]byte, 100)
		kit.Must(t, socket.SetReadDeadline(time.Now().Add(time.Minute)))
		return string(message[:kit.Checked(socket.Read(message))(t)])
	}
	serving := func(dsn string) *installation {
		i := install(t, "GOODFAITH_SHOP_DSN="+dsn, "GOODFAITH_LISTEN=127.0.0.1:0")
		i.variables = []string{"NOTIFY_SOCKET=" + address.Name}
		return i
	}
	dsn := shopOverTCP(t)
	wrong := kit.Checked(mysql.ParseDSN(dsn))(t)
	wrong.Passwd = "wrong"
	kit.Contains(t, serving("").exits(1, "serve"), "no shop is given")
	kit.Contains(t, serving(wrong.FormatDSN()).exits(1, "serve"), "was denied")
	kit.Checked(socket.WriteToUnix([]byte("nothing so far"), address))(t)
	kit.Equal(t, next(), "nothing so far")

	i := serving(dsn)
	log := kit.Checked(os.Create(i.path("log")))(t)
	defer log.Close()
	server := i.command("serve")
	server.Stderr = log
	kit.Must(t, server.Start())
	defer func() { _, _ = server.Process.Kill(), server.Wait() }()
	kit.Equal(t, next(), "READY=1")
	_, said, _ := strings.Cut(string(kit.Checked(os.ReadFile(log.Name()))(t)), "address=")
	kit.Equal(t, kit.Client{T: t, URL: strings.Fields(said)[0]}.HTTP("GET", "/healthz", nil).Status, http.StatusOK)
	kit.Contains(t, string(kit.Checked(os.ReadFile(i.path("goodfaith.service")))(t)), "\nType=notify\n")
}

func TestAnUnknownAuthorityOfADatabaseIsExplained(t *testing.T) {
	t.Parallel()
	authority := kit.Checked(kit.NewAuthority("A Cloud's Own"))(t)
	server := kit.OwnMariaDB(t, kit.MariaDBFlags(t, authority.Issue(t, "127.0.0.1", time.Hour))...)
	dsn := kit.NewProxy(t, server.NewDatabase(t).DSN()).DSN + "?tls=true"
	i := install(t, "GOODFAITH_SHOP_DSN="+dsn, "GOODFAITH_STATE_DSN="+dsn)
	kit.Contains(t, i.exits(1, "doctor"), "Shop: the certificate of database", "State: the certificate of database",
		" at 127.0.0.1:", "A Cloud's Own", "update-ca-certificates", "tls=skip-verify in GOODFAITH_SHOP_DSN")

	i.write("authority.crt", string(authority.PEM()), 0o644)
	i.write("goodfaith.service.d/trust.conf", "[Service]\nEnvironment=SSL_CERT_FILE="+i.path("authority.crt"), 0o644)
	kit.Contains(t, i.exits(1, "doctor"), "is not a WooCommerce shop", "is reachable")
}
