package store

import (
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"time"
)

// DeedKind is what was done. The numbers are stored.
type DeedKind int64

// The kinds of deed. All but the last follow from orders.
const (
	DeedOrder DeedKind = iota + 1
	DeedReturn
	DeedFailedOrder
	DeedReportedDecline
)

// Deed is a recent order, return or decline, under one of the things that it is counted for.
type Deed struct {
	Subject int64 // a customer, an address, a phone or an IP address
	At      int64
	OrderID int64 // random for a reported decline
	Kind    DeedKind
	Owner   int64 // the customer
}

// deedRow leaves its id to the database.
type deedRow Deed

const (
	deeds       = "goodfaith_deeds"
	deedColumns = "subject, at, order_id, kind, owner"
)

func (deedRow) TableName() string { return deeds }

func (r *deedRow) appendValues(values []any) []any {
	return append(values, r.Subject, r.At, r.OrderID, int64(r.Kind), r.Owner)
}

func (d *Deed) targets() []any {
	return []any{&d.Subject, &d.At, &d.OrderID, (*int64)(&d.Kind), &d.Owner}
}

func collectDeeds(into *[]Deed) func(*sql.Rows) error {
	return func(rows *sql.Rows) error {
		var deed Deed
		err := rows.Scan(deed.targets()...)
		*into = append(*into, deed)
		return err
	}
}

// AddDeeds stores deeds.
func (tx Tx) AddDeeds(added []Deed) error {
	rows := make([]deedRow, len(added))
	for i, deed := range added {
		rows[i] = deedRow(deed)
	}
	return load(tx, rows)
}

// ReplaceDeeds leaves some owners with just these deeds, beside their reported declines.
func (tx Tx) ReplaceDeeds(owners []int64, wanted []Deed) error {
	missing := make(map[Deed]bool, len(wanted))
	for _, deed := range wanted {
		missing[deed] = true
	}
	var outdated []int64
	query := fmt.Sprintf("SELECT %s, id FROM %s WHERE owner IN {keys} AND kind <> %d",
		deedColumns, deeds, DeedReportedDecline)
	err := eachIn(tx.View, query, owners, func(rows *sql.Rows) error {
		var id int64
		var deed Deed
		err := rows.Scan(append(deed.targets(), &id)...)
		if !missing[deed] {
			outdated = append(outdated, id)
		}
		delete(missing, deed)
		return err
	})
	if err != nil {
		return err
	}
	if err := deleteIn(tx, deeds, "id", outdated); err != nil {
		return err
	}
	return tx.AddDeeds(slices.Collect(maps.Keys(missing)))
}

// LatestDeeds gives, in one query, up to some number of each subject's latest deeds in a time.
func (v View) LatestDeeds(subjects []int64, after, through time.Time, limit int) (found []Deed, err error) {
	if len(subjects) == 0 {
		return nil, nil
	}
	query := fmt.Sprintf(`SELECT %s FROM %s WHERE subject = ? AND at > ? AND at <= ?
		ORDER BY at DESC, order_id DESC, kind DESC LIMIT %d`, deedColumns, deeds, limit)
	var args []any
	for _, subject := range subjects {
		args = append(args, subject, after.Unix(), through.Unix())
	}
	err = v.eachPrepared(v.unionOf(query, len(subjects)), collectDeeds(&found), args...)
	return found, err
}

// ReportedDeclines lists those of one owner, or of all if that is nil.
func (v View) ReportedDeclines(owner *int64) (found []Deed, err error) {
	query := whereSet(v.db.Table(deeds).Select(deedColumns).Where("kind = ?", DeedReportedDecline), "owner = ?", owner)
	err = each(query, collectDeeds(&found))
	return found, err
}

// DeleteDeeds removes all deeds of some owners.
func (tx Tx) DeleteDeeds(owners []int64) error { return deleteIn(tx, deeds, "owner", owners) }

// OldDeeds are those from before a moment.
func OldDeeds(before time.Time) Surplus { return surplus(deeds, "at < ?", before.Unix()) }

// ExcessDeclines are the deeds of reported declines beyond the newest.
func (v View) ExcessDeclines(kept int) (Surplus, error) {
	return v.beyondNewest(kept, surplus(deeds, "kind = ?", DeedReportedDecline))
}
