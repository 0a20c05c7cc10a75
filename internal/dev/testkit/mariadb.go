// Package testkit gives tests real parts to work with: a MariaDB server, the sample shops and a running Goodfaith.
package testkit

import (
	"bufio"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/go-sql-driver/mysql"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
)

var errNoServer = errors.New("no MySQL server for this test: install MariaDB (mariadb-server), or set GOODFAITH_TEST_MYSQL_DSN to a user who may create databases and users")

var (
	stopServer = func() {}
	// server is shared by a package's tests, and is started by the first that needs it.
	server = sync.OnceValues(func() (*mysql.Config, error) {
		if dsn := os.Getenv("GOODFAITH_TEST_MYSQL_DSN"); dsn != "" {
			return mysql.ParseDSN(dsn)
		}
		private, err := StartMariaDB()
		if err != nil {
			return nil, err
		}
		stopServer = private.Remove
		return private.Config, nil
	})
)

// Main is the TestMain of a package that uses MySQL.
func Main(m *testing.M) {
	code := m.Run()
	stopServer()
	os.Exit(code)
}

// MariaDB is a private server that listens on a socket only.
type MariaDB struct {
	Config *mysql.Config
	dir    string
	args   []string
	stop   func()
}

func findProgram(name string) (string, error) {
	for _, dir := range []string{"", "/usr/sbin/", "/usr/local/sbin/", "/usr/libexec/"} {
		if path, err := exec.LookPath(dir + name); err == nil {
			return path, nil
		}
	}
	return "", errNoServer
}

// StartMariaDB makes and starts a server. Its time zone is not UTC, as many shops' is not.
func StartMariaDB() (*MariaDB, error) {
	installer, err := findProgram("mariadb-install-db")
	if err != nil {
		return nil, err
	}
	account, err := user.Current()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "gf-db-")
	if err != nil {
		return nil, err
	}
	m := &MariaDB{Config: mysql.NewConfig(), dir: dir, stop: func() {}}
	m.Config.User, m.Config.Net, m.Config.Addr = "root", "unix", filepath.Join(dir, "s")
	m.args = []string{"--no-defaults", "--datadir=" + filepath.Join(dir, "data"), "--tmpdir=" + dir, "--user=" + account.Username,
		"--innodb-log-file-size=16M", "--innodb-flush-log-at-trx-commit=0", "--innodb-file-per-table=0", "--debug-no-sync"}
	output, err := exec.CommandContext(context.Background(), installer, append(m.args, "--auth-root-authentication-method=normal", "--skip-test-db")...).CombinedOutput()
	if err == nil {
		err = m.Start()
	}
	if err != nil {
		m.Remove()
		return nil, fmt.Errorf("%w\n%s", err, output)
	}
	return m, nil
}

// Start returns when the server takes connections.
func (m *MariaDB) Start() error {
	program, err := findProgram("mariadbd")
	if err != nil {
		return err
	}
	command := Command(program, append(m.args, "--socket="+m.Config.Addr, "--skip-networking", "--default-time-zone=+05:30", "--max-connections=500")...)
	log, err := command.StderrPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	m.stop = sync.OnceFunc(func() { _, _ = command.Process.Kill(), command.Wait() })
	var said strings.Builder
	for lines := bufio.NewScanner(log); lines.Scan(); said.WriteString(lines.Text() + "\n") {
		if strings.Contains(lines.Text(), "ready for connections") {
			go io.Copy(io.Discard, log) //nolint:errcheck // it ends with the server
			return nil
		}
	}
	return fmt.Errorf("MariaDB did not start:\n%s", &said)
}

// Remove ends the server and deletes its files.
func (m *MariaDB) Remove() {
	m.stop()
	_ = os.RemoveAll(m.dir)
}

// Database is an empty database that is dropped when the test ends.
type Database struct {
	*sql.DB
	Config *mysql.Config
}

// NewDatabase skips the test if there is no server, or fails it where GOODFAITH_TEST_STRICT is set.
func NewDatabase(t testing.TB) *Database {
	t.Helper()
	admin, err := server()
	needServer(t, err)
	return newDatabase(t, admin)
}

func needServer(t testing.TB, err error) {
	t.Helper()
	if errors.Is(err, errNoServer) {
		Lacking(t, err.Error())
	}
	Must(t, err)
}

// OwnMariaDB starts a server that one test may kill, with any further flags.
func OwnMariaDB(t testing.TB, flags ...string) *MariaDB {
	t.Helper()
	m, err := StartMariaDB()
	needServer(t, err)
	m.args = append(m.args, "--innodb-flush-log-at-trx-commit=2") // a commit outlives the process
	m.args = append(m.args, flags...)
	m.Kill()
	t.Cleanup(m.Remove)
	Must(t, m.Start())
	return m
}

// Kill ends the server without warning. Start brings it back.
func (m *MariaDB) Kill() { m.stop() }

// NewDatabase makes a database on this server.
func (m *MariaDB) NewDatabase(t testing.TB) *Database {
	t.Helper()
	return newDatabase(t, m.Config)
}

func newDatabase(t testing.TB, admin *mysql.Config) *Database {
	t.Helper()
	config := admin.Clone()
	config.DBName, config.MultiStatements = "", true
	setup, err := sql.Open("mysql", config.FormatDSN())
	Must(t, err)
	config.DBName = "goodfaith_test_" + secret.RandomHex(6)
	_, err = setup.ExecContext(t.Context(), "CREATE DATABASE "+config.DBName+" CHARACTER SET utf8mb4")
	Must(t, err)
	config.InterpolateParams, config.Params = true, map[string]string{"sql_mode": "''"} // as WordPress has it, for zero dates
	db, err := sql.Open("mysql", config.FormatDSN())
	Must(t, err)
	t.Cleanup(func() {
		_, err := setup.ExecContext(context.Background(), "DROP DATABASE IF EXISTS "+config.DBName)
		Must(t, errors.Join(err, db.Close(), setup.Close()))
	})
	plain := admin.Clone()
	plain.DBName = config.DBName
	return &Database{db, plain}
}

// DSN is for a user who may do anything.
func (d *Database) DSN() string { return d.Config.FormatDSN() }

// Run runs SQL.
func (d *Database) Run(t testing.TB, query string, args ...any) {
	t.Helper()
	_, err := d.ExecContext(context.Background(), query, args...)
	Must(t, err)
}

// Reader makes a user with nothing but SELECT, on some tables or on * for all.
func (d *Database) Reader(t testing.TB, tables ...string) *mysql.Config {
	t.Helper()
	config := d.Config.Clone()
	config.User, config.Passwd = "reader_"+secret.RandomHex(6), "p@ss/"+secret.RandomHex(6)
	d.Run(t, fmt.Sprintf("CREATE USER '%s'@'%%' IDENTIFIED BY '%s'", config.User, config.Passwd))
	t.Cleanup(func() { d.Run(t, fmt.Sprintf("DROP USER '%s'@'%%'", config.User)) })
	for _, table := range tables {
		d.Run(t, fmt.Sprintf("GRANT SELECT ON %s.%s TO '%s'@'%%'", config.DBName, table, config.User))
	}
	return config
}
