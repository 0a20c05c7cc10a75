package store

import (
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"time"
)

// ActivityKind is what was done. The numbers are stored.
type ActivityKind int64

// The kinds of deed. All but the last follow from orders.
const (
	ActivityOrder ActivityKind = iota + 1
	ActivityReturn
	ActivityFailedOrder
	ActivityReportedDecline
)

// Activity is a recent order, return or decline, under one of the things that it is counted for.
type Activity struct {
	Subject int64 // a customer, an address, a phone or an IP address
	At      int64
	OrderID int64 // random for a reported decline
	Kind    ActivityKind
	Owner   int64 // the customer
}

// activityRow leaves its id to the database.
type activityRow Activity

const (
	activitiesTable = "goodfaith_deeds"
	activityColumns = "subject, at, order_id, kind, owner"
)

func (activityRow) TableName() string { return activitiesTable }

func (r *activityRow) appendValues(values []any) []any {
	return append(values, r.Subject, r.At, r.OrderID, int64(r.Kind), r.Owner)
}

func (d *Activity) targets() []any {
	return []any{&d.Subject, &d.At, &d.OrderID, (*int64)(&d.Kind), &d.Owner}
}

func collectActivities(into *[]Activity) func(*sql.Rows) error {
	return func(rows *sql.Rows) error {
		var deed Activity
		err := rows.Scan(deed.targets()...)
		*into = append(*into, deed)
		return err
	}
}

// AddActivities stores deeds.
func (tx Tx) AddActivities(added []Activity) error {
	rows := make([]activityRow, len(added))
	for i, deed := range added {
		rows[i] = activityRow(deed)
	}
	return load(tx, rows)
}

// ReplaceActivities leaves some owners with just these deeds, beside their reported declines.
func (tx Tx) ReplaceActivities(owners []int64, wanted []Activity) error {
	missing := make(map[Activity]bool, len(wanted))
	for _, deed := range wanted {
		missing[deed] = true
	}
	var outdated []int64
	query := fmt.Sprintf("SELECT %s, id FROM %s WHERE owner IN {keys} AND kind <> %d",
		activityColumns, activitiesTable, ActivityReportedDecline)
	err := eachIn(tx.View, query, owners, func(rows *sql.Rows) error {
		var id int64
		var deed Activity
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
	if err := deleteIn(tx, activitiesTable, "id", outdated); err != nil {
		return err
	}
	return tx.AddActivities(slices.Collect(maps.Keys(missing)))
}

// LatestActivities gives, in one query, up to some number of each subject's latest deeds in a time.
func (v View) LatestActivities(subjects []int64, after, through time.Time, limit int) (found []Activity, err error) {
	if len(subjects) == 0 {
		return nil, nil
	}
	query := fmt.Sprintf(`SELECT %s FROM %s WHERE subject = ? AND at > ? AND at <= ?
		ORDER BY at DESC, order_id DESC, kind DESC LIMIT %d`, activityColumns, activitiesTable, limit)
	var args []any
	for _, subject := range subjects {
		args = append(args, subject, after.Unix(), through.Unix())
	}
	err = v.eachPrepared(v.unionOf(query, len(subjects)), collectActivities(&found), args...)
	return found, err
}

// ReportedDeclines lists those of one owner, or of all if that is nil.
func (v View) ReportedDeclines(owner *int64) (found []Activity, err error) {
	query := whereSet(v.db.Table(activitiesTable).Select(activityColumns).Where("kind = ?", ActivityReportedDecline), "owner = ?", owner)
	err = each(query, collectActivities(&found))
	return found, err
}

// DeleteActivities removes all deeds of some owners.
func (tx Tx) DeleteActivities(owners []int64) error {
	return deleteIn(tx, activitiesTable, "owner", owners)
}

// OldActivities are those from before a moment.
func OldActivities(before time.Time) Surplus {
	return surplus(activitiesTable, "at < ?", before.Unix())
}

// ExcessDeclines are the deeds of reported declines beyond the newest.
func (v View) ExcessDeclines(kept int) (Surplus, error) {
	return v.beyondNewest(kept, surplus(activitiesTable, "kind = ?", ActivityReportedDecline))
}
