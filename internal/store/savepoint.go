package store

import (
	"context"
	"errors"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/mysqlconn"
)

// Tentatively runs work, and takes back its writes if it fails. That failure is given as fault, and the transaction
// can go on. A failure of the database itself is given as err, since the same work may well succeed later.
func (tx Tx) Tentatively(work func() error) (fault, err error) {
	if err := tx.db.Exec("SAVEPOINT tentative").Error; err != nil {
		return nil, err
	}
	fault = work()
	if fault != nil {
		if IsOutage(fault) || tx.db.Exec("ROLLBACK TO SAVEPOINT tentative").Error != nil {
			return nil, fault
		}
	}
	return fault, tx.db.Exec("RELEASE SAVEPOINT tentative").Error
}

var (
	// Busy, locked, out of memory, read-only, interrupted, I/O error, disk full, and cannot open.
	sqliteOutages = []int{5, 6, 7, 8, 9, 10, 13, 14}
	// The numbers are disk full, table full, read-only and interrupted.
	mysqlOutages = []uint16{mysqlconn.ErrDeadlock, mysqlconn.ErrLockTimeout, 1021, 1114, 1290, 1317}
)

// IsOutage reports whether an error says that the database could not do its work just then.
func IsOutage(err error) bool {
	var failure interface{ Code() int }
	if errors.As(err, &failure) {
		return slices.Contains(sqliteOutages, failure.Code()&0xff)
	}
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return true
	}
	return slices.Contains(mysqlOutages, mysqlconn.Number(err)) || mysqlconn.Unreachable(err)
}
