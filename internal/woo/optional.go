package woo

import (
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/platform/mysqlconn"
)

// isAbsent reports whether a query failed only because the shop has no such table, or no grant on it.
func isAbsent(err error) bool {
	switch mysqlconn.Number(err) {
	case mysqlconn.ErrNoSuchTable, mysqlconn.ErrTableDenied, mysqlconn.ErrColumnDenied:
		return true
	}
	return err != nil && strings.Contains(err.Error(), "no such table") // SQLite has no number for it
}

// unlessAbsent passes on the error of a query on a table that a shop may do without.
func unlessAbsent(err error) error {
	if isAbsent(err) {
		return nil
	}
	return err
}
