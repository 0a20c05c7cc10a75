package store

import (
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"time"
)

// ActivityKind says what a customer did. The numbers are stored.
type ActivityKind int64

// The kinds of activity. All but the last follow from orders.
const (
	ActivityOrder ActivityKind = iota + 1
	ActivityReturn
	ActivityFailedOrder
	ActivityReportedDecline
)

// Activity is a recent order, return or decline. It is stored once for each subject that it counts towards.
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
		var activity Activity
		err := rows.Scan(activity.targets()...)
		*into = append(*into, activity)
		return err
	}
}

func (tx Tx) AddActivities(added []Activity) error {
	rows := make([]activityRow, len(added))
	for i, activity := range added {
		rows[i] = activityRow(activity)
	}
	return load(tx, rows)
}

// ReplaceActivities replaces the activities of some owners with the wanted ones. Reported declines are kept.
func (tx Tx) ReplaceActivities(owners []int64, wanted []Activity) error {
	missing := make(map[Activity]bool, len(wanted))
	for _, activity := range wanted {
		missing[activity] = true
	}
	var outdated []int64
	query := fmt.Sprintf("SELECT %s, id FROM %s WHERE owner IN {keys} AND kind <> %d",
		activityColumns, activitiesTable, ActivityReportedDecline)
	err := eachIn(tx.View, query, owners, func(rows *sql.Rows) error {
		var id int64
		var activity Activity
		err := rows.Scan(append(activity.targets(), &id)...)
		if !missing[activity] {
			outdated = append(outdated, id)
		}
		delete(missing, activity)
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

// LatestActivities returns up to limit of each subject's latest activities in a period, in one query.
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

// ReportedDeclines lists the reported declines of one owner, or of all owners if owner is nil.
func (v View) ReportedDeclines(owner *int64) (found []Activity, err error) {
	query := v.db.Table(activitiesTable).Select(activityColumns).Where("kind = ?", ActivityReportedDecline)
	err = each(whereSet(query, "owner = ?", owner), collectActivities(&found))
	return found, err
}

func (tx Tx) DeleteActivities(owners []int64) error {
	return deleteIn(tx, activitiesTable, "owner", owners)
}

func OldActivities(before time.Time) Surplus {
	return surplus(activitiesTable, "at < ?", before.Unix())
}

// ExcessDeclines selects the activities of reported declines, except the newest.
func (v View) ExcessDeclines(kept int) (Surplus, error) {
	return v.beyondNewest(kept, surplus(activitiesTable, "kind = ?", ActivityReportedDecline))
}
