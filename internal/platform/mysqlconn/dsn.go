// Package mysqlconn reads MySQL DSNs as people write them, and says in plain words why a connection failed.
package mysqlconn

import (
	"cmp"
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/go-sql-driver/mysql"
)

const forms = "write it as user:password@tcp(host:3306)/database, " +
	"user:password@unix(/path/to.sock)/database or mysql://user:password@host/database"

// Target is a database on a MySQL or MariaDB server.
type Target struct {
	variable string
	config   *mysql.Config
}

// Parse reads a DSN. variable is the setting that it came from, for messages. No message repeats the password.
func Parse(variable, dsn string) (Target, error) {
	config, err := parse(strings.TrimSpace(dsn))
	if err != nil {
		return Target{}, fmt.Errorf("%s %w: %s", variable, err, forms)
	}
	return NewTarget(variable, config)
}

// NewTarget is Parse for settings that are not in a DSN.
func NewTarget(variable string, config *mysql.Config) (Target, error) {
	// Dates are read as text, because shops have zero dates and servers are not in UTC.
	config.ParseTime = false
	config.InterpolateParams = true
	config.Timeout = cmp.Or(config.Timeout, 5*time.Second)
	config.ReadTimeout = cmp.Or(config.ReadTimeout, 2*time.Minute)
	config.WriteTimeout = cmp.Or(config.WriteTimeout, time.Minute)
	config.Logger = &mysql.NopLogger{}
	// A narrower character set would turn names into question marks.
	if err := config.Apply(mysql.Charset("utf8mb4", "")); err != nil {
		return Target{}, fmt.Errorf("%s: %w", variable, err)
	}
	return Target{variable, config}, nil
}

// These match DSNs in which part of the password would be read as the host or database, and so appear in messages.
var (
	cutPassword = regexp.MustCompile(`(?s)^(mysql|mariadb)://[^/?#]*[/?#].*@.*/`)
	noDatabase  = regexp.MustCompile(`@tcp[46]?\([^/]*\)$`)
)

func parse(dsn string) (config *mysql.Config, err error) {
	// The driver answers this one option with a panic.
	defer func() {
		if recover() != nil {
			config, err = nil, errors.New("has an option that the driver has dropped, so leave out strict")
		}
	}()
	switch scheme, _, isURL := strings.Cut(dsn, "://"); {
	case dsn == "":
		return nil, errors.New("is not set")
	case cutPassword.MatchString(dsn):
		return nil, errors.New("seems to have /, ? or # in its password, which a URL spells %2F, %3F and %23")
	case noDatabase.MatchString(dsn):
		return nil, errors.New("names no database")
	case isURL && (scheme == "mysql" || scheme == "mariadb"):
		config, err = parseURL(dsn)
	case isURL && !strings.ContainsAny(scheme, ":@"):
		return nil, fmt.Errorf("is a %.20s URL, but only MySQL and MariaDB are supported", scheme)
	default:
		config, err = mysql.ParseDSN(dsn)
	}
	if err != nil || (config.Net != "tcp" && config.Net != "tcp4" && config.Net != "tcp6" && config.Net != "unix") {
		return nil, errors.New("is not a MySQL DSN")
	}
	if config.DBName == "" {
		return nil, errors.New("names no database")
	}
	return config, nil
}

func parseURL(dsn string) (*mysql.Config, error) {
	parsed, err := url.Parse(dsn)
	if err != nil {
		return nil, err
	}
	address := net.JoinHostPort(cmp.Or(parsed.Hostname(), "127.0.0.1"), cmp.Or(parsed.Port(), "3306"))
	config, err := mysql.ParseDSN(fmt.Sprintf("tcp(%s)/?%s", address, parsed.RawQuery))
	if err != nil {
		return nil, err
	}
	config.User, config.DBName = parsed.User.Username(), strings.Trim(parsed.Path, "/")
	config.Passwd, _ = parsed.User.Password()
	return config, nil
}

// Open makes a pool. It does not connect until the pool is used.
func (t Target) Open(maxConnections int) (*sql.DB, error) {
	connector, err := mysql.NewConnector(t.config)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.variable, err)
	}
	pool := sql.OpenDB(connector)
	pool.SetMaxOpenConns(maxConnections)
	pool.SetMaxIdleConns(maxConnections)
	pool.SetConnMaxLifetime(3 * time.Minute)
	return pool, nil
}

// OpenWithIdleTimeout makes a pool whose sessions the server ends, and rolls back, if the client is silent too long.
func (t Target) OpenWithIdleTimeout(maxConnections int, silence time.Duration) (*sql.DB, error) {
	t.config = t.config.Clone()
	seconds := strconv.Itoa(int(silence.Seconds()))
	params := map[string]string{"wait_timeout": seconds, "net_read_timeout": seconds, "net_write_timeout": seconds}
	maps.Copy(params, t.config.Params)
	t.config.Params = params
	pool, err := t.Open(maxConnections)
	if err == nil {
		pool.SetConnMaxIdleTime(silence / 2)
	}
	return pool, err
}

// String names the database and its server, without the password.
func (t Target) String() string {
	return fmt.Sprintf("database %q at %s", t.config.DBName, t.config.Addr)
}
