// Package wpconfig reads the database settings from a wp-config.php without running it. It rejects a value that only
// PHP could compute. No error message contains a value, because the value may be a password.
package wpconfig

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/go-sql-driver/mysql"
)

const maxFileBytes = 1 << 20

// File is a parsed wp-config.php.
type File struct{ script }

// Read parses a wp-config.php. The path names the file or its folder.
func Read(path string) (*File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "wp-config.php")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	source, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err != nil {
		return nil, err
	}
	return parse(string(source), os.LookupEnv)
}

func parse(source string, getenv func(string) (string, bool)) (*File, error) {
	switch {
	case len(source) > maxFileBytes:
		return nil, errors.New("it is over 1 MB, so it is no wp-config.php")
	case strings.Contains(source, "<\x00?\x00") || strings.Contains(source, "<\x00\x00\x00?"):
		return nil, errors.New("it is saved as UTF-16 or UTF-32, which PHP cannot run either: save it as UTF-8")
	case !openTag.MatchString(source):
		return nil, errors.New("it has no <?php, so it is no wp-config.php")
	}
	tokens, err := scan(source)
	if err != nil {
		return nil, err
	}
	file := &File{script{getenv: getenv, values: map[string]value{}}}
	file.interpret(tokens)
	return file, nil
}

// TablePrefix returns "" if the file does not state the prefix plainly. The prefix is then detected in the database.
func (f *File) TablePrefix() string { return f.values["$table_prefix"].text }

// Database returns the settings with which WordPress connects.
func (f *File) Database() (*mysql.Config, error) {
	for _, name := range []string{"DB_NAME", "DB_USER", "DB_PASSWORD", "DB_HOST"} {
		found, defined := f.values[name]
		if !defined {
			return nil, fmt.Errorf("it does not define %s; if a file that it includes does, name that one", name)
		}
		if found.err != nil {
			return nil, fmt.Errorf("%s, on line %d, %w", name, found.line, found.err)
		}
	}
	config := mysql.NewConfig()
	config.DBName = f.values["DB_NAME"].text
	config.User, config.Passwd = f.values["DB_USER"].text, f.values["DB_PASSWORD"].text
	if config.DBName == "" {
		return nil, fmt.Errorf("DB_NAME, on line %d, is empty", f.values["DB_NAME"].line)
	}
	if f.wantsTLS {
		config.TLSConfig = "skip-verify" // WordPress names no certificate authority, so it verifies no certificate
	}
	var err error
	config.Net, config.Addr, err = address(f.values["DB_HOST"].text, defaultSockets)
	if err != nil {
		return nil, fmt.Errorf("DB_HOST, on line %d, %w", f.values["DB_HOST"].line, err)
	}
	return config, nil
}

// defaultSockets are those of Debian and Red Hat. PHP takes the socket for "localhost" from php.ini.
var defaultSockets = []string{"/run/mysqld/mysqld.sock", "/var/lib/mysql/mysql.sock"}

var hostAndPort = regexp.MustCompile(`^(?:([\w.-]*)|\[([[:xdigit:]:.]+)\])(?::(\d{0,5}))?$`)

// address parses DB_HOST in the forms that WordPress accepts: a host with an optional port, or a socket after a colon.
func address(dbHost string, sockets []string) (network, addr string, err error) {
	if _, socket, found := strings.Cut(dbHost, ":/"); found && !strings.HasPrefix(socket, "/") {
		return "unix", "/" + socket, nil
	}
	if _, err := netip.ParseAddr(dbHost); err == nil {
		return "tcp", net.JoinHostPort(dbHost, "3306"), nil
	}
	parts := hostAndPort.FindStringSubmatch(dbHost)
	if parts == nil {
		return "", "", errors.New("is none of host, host:port and localhost:/path/to.sock")
	}
	host, port := cmp.Or(parts[1], parts[2], "localhost"), parts[3]
	if strings.EqualFold(host, "localhost") && port == "" {
		for _, socket := range sockets {
			if _, err := os.Stat(socket); err == nil {
				return "unix", socket, nil
			}
		}
	}
	return "tcp", net.JoinHostPort(host, cmp.Or(port, "3306")), nil
}
