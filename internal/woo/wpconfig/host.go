package wpconfig

import (
	"cmp"
	"errors"
	"net"
	"net/netip"
	"os"
	"regexp"
	"strings"
)

// usualSockets are Debian's and Red Hat's. PHP takes the one for "localhost" from php.ini.
var usualSockets = []string{"/run/mysqld/mysqld.sock", "/var/lib/mysql/mysql.sock"}

var hostAndPort = regexp.MustCompile(`^(?:([\w.-]*)|\[([[:xdigit:]:.]+)\])(?::(\d{0,5}))?$`)

// address reads DB_HOST in the forms that WordPress takes: a host, perhaps with a port, or a socket after a colon.
func address(dbHost string, sockets []string) (network, place string, err error) {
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
