package mysqlconn

import (
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"net"

	"github.com/go-sql-driver/mysql"

	"github.com/goodfaith-dev/goodfaith/internal/platform/certs"
)

// The server's error numbers that Goodfaith tells apart.
const (
	ErrTooManyConnections = 1040
	ErrDatabaseDenied     = 1044
	ErrLoginDenied        = 1045
	ErrNotReady           = 1047 // a Galera node outside the primary component
	ErrUnknownDatabase    = 1049
	ErrShuttingDown       = 1053
	ErrHostDenied         = 1130
	ErrTableDenied        = 1142
	ErrColumnDenied       = 1143
	ErrNoSuchTable        = 1146
	ErrLockTimeout        = 1205
	ErrDeadlock           = 1213
	ErrLoginDeniedNoPass  = 1698
	ErrConnectionKilled   = 1927
)

// Number is the server's number for an error, or 0 if the error did not come from the server.
func Number(err error) uint16 {
	if serverError, ok := errors.AsType[*mysql.MySQLError](err); ok {
		return serverError.Number
	}
	return 0
}

// Unreachable reports whether an error means that the server is down or out of reach, which may pass by itself.
func Unreachable(err error) bool {
	switch Number(err) {
	case ErrTooManyConnections, ErrNotReady, ErrShuttingDown, ErrConnectionKilled:
		return true
	}
	_, isNetwork := errors.AsType[*net.OpError](err)
	return isNetwork || errors.Is(err, mysql.ErrInvalidConn) || errors.Is(err, driver.ErrBadConn) ||
		errors.Is(err, io.ErrUnexpectedEOF)
}

// TLSFailed reports whether an error means that the server has no TLS, or a certificate that cannot be verified.
func TLSFailed(err error) bool { return certs.Refused(err) || errors.Is(err, mysql.ErrNoTLS) }

// Explain adds the cause and the remedy to a connection or permission error, and names the database in any other server
// error. privileges are the grants that the user needs.
func (t Target) Explain(err error, privileges string) error {
	grant := fmt.Sprintf("GRANT %s ON `%s`.* TO '%s'@'<host>'", privileges, t.config.DBName, t.config.User)
	switch number := Number(err); {
	case certs.Refused(err):
		return fmt.Errorf("%w. To encrypt without checking the certificate, write tls=skip-verify in %s",
			certs.Explain(err, t.String()), t.variable)
	case errors.Is(err, mysql.ErrNoTLS):
		return fmt.Errorf("cannot encrypt the connection to %s (%w): switch TLS on in the server, "+
			"or remove the tls option from %s", t, err, t.variable)
	case Unreachable(err):
		return fmt.Errorf("cannot reach %s (%w): check that the server is running, and the address in %s",
			t, err, t.variable)
	case number == ErrLoginDenied || number == ErrLoginDeniedNoPass || number == ErrHostDenied:
		return fmt.Errorf("access to %s was denied (%w): check the user and password in %s, "+
			"and that the user may connect from this host", t, err, t.variable)
	case number == ErrUnknownDatabase:
		return fmt.Errorf("%s does not exist (%w): check the name after the slash in %s", t, err, t.variable)
	case number == ErrDatabaseDenied:
		return fmt.Errorf("%s does not exist, or the user has no grant on it (%w): check the name in %s, or run %s",
			t, err, t.variable, grant)
	case number == ErrTableDenied || number == ErrColumnDenied:
		return fmt.Errorf("a grant is missing on %s (%w): run %s", t, err, grant)
	case number != 0:
		return fmt.Errorf("a query on %s failed: %w", t, err)
	}
	return err
}
