package store

import (
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

// LabelEventKinds are the events that tell of a block, an allowlisting, a flag or a tag. They never expire: backtests and
// undoing read them, and they keep a rule from putting back what a person has lifted.
var LabelEventKinds = []models.EventKind{
	models.EventBlocked, models.EventUnblocked, models.EventAllowlisted, models.EventAllowlistRemoved,
	models.EventFlagged, models.EventUnflagged, models.EventTagAdded, models.EventTagRemoved,
}

// Surplus is some rows of one table that are no longer to be kept.
type Surplus struct {
	table, condition string
	args             []any
}

func surplus(table, condition string, args ...any) Surplus { return Surplus{table, condition, args} }

func (v View) rowsOf(s Surplus) *gorm.DB { return v.db.Table(s.table).Where(s.condition, s.args...) }

// OldEvaluations are the rules' log from before a moment.
func OldEvaluations(before time.Time) Surplus {
	return surplus("goodfaith_evaluations", "at < ?", before.Unix())
}

// OldDeliveries are the finished jobs from before a moment.
func OldDeliveries(before time.Time) Surplus {
	return surplus("goodfaith_jobs", "made_at < ? AND status <> 'PENDING'", before.Unix())
}

// OldEvents are the events from before a moment, but for MarkKinds.
func OldEvents(before time.Time) Surplus {
	return surplus("goodfaith_events", "at < ? AND kind NOT IN ?", before.Unix(), LabelEventKinds)
}

// OldAuditEntries are the audit log from before a moment.
func OldAuditEntries(before time.Time) Surplus {
	return surplus("goodfaith_audit", "at < ?", before.Unix())
}

// OldOutwardActions are the counts of rules' outward actions from before a moment.
func OldOutwardActions(before time.Time) Surplus {
	return surplus("goodfaith_outward_actions", "at < ?", before.Unix())
}

// OldReports are the stored reports whose period ended before a moment.
func (v View) OldReports(before time.Time) (Surplus, error) {
	reports, err := all[models.Report](v.db.Model(&reportRow{}).Order("id").Limit(longestList))
	ids := []int64{0}
	for _, report := range reports {
		if report.To.Before(before) {
			ids = append(ids, report.ID)
		}
	}
	return surplus("goodfaith_reports", "id IN ?", ids), err
}

// ExcessEvaluations are a rule's log beyond its newest entries. What counts toward its hourly limit stays.
func (v View) ExcessEvaluations(ruleID int64, kept int, now time.Time) (Surplus, error) {
	excess, err := v.beyondNewest(kept, surplus("goodfaith_evaluations", "rule_id = ?", ruleID))
	return excess.and("(severe = 0 OR at <= ?)", now.Add(-time.Hour).Unix()), err
}

// ExcessAttacks are the card-testing attacks beyond the newest.
func (v View) ExcessAttacks(kept int) (Surplus, error) {
	return v.beyondNewest(kept, surplus("goodfaith_events", "kind = ?", models.EventCardTestingAttack))
}

// ExcessFirings are, for each customer, the firings that concern no order beyond the newest. A schedule can add those
// without end.
func (v View) ExcessFirings(kept int) ([]Surplus, error) {
	firings := surplus("goodfaith_events", "kind = ? AND order_id = 0", models.EventRuleFired)
	var crowded []string
	err := v.rowsOf(firings).Group("customer_id").Having("COUNT(*) > ?", kept).Pluck("customer_id", &crowded).Error
	if err != nil {
		return nil, err
	}
	excess := make([]Surplus, len(crowded))
	for i, id := range crowded {
		// Left to itself, SQLite would go through all firings by their kind for each customer.
		own := surplus("goodfaith_events", "customer_id = ? AND order_id = 0", id)
		excess[i], err = v.beyondNewest(kept, own.and("COALESCE(kind, '') = ?", models.EventRuleFired))
		if err != nil {
			return nil, err
		}
	}
	return excess, nil
}

func (s Surplus) and(condition string, arg any) Surplus {
	return Surplus{s.table, s.condition + " AND " + condition, append(slices.Clone(s.args), arg)}
}

func (v View) beyondNewest(kept int, rows Surplus) (Surplus, error) {
	var ids []int64
	err := v.rowsOf(rows).Order("id DESC").Offset(kept).Limit(1).Pluck("id", &ids).Error
	if len(ids) == 0 {
		return rows.and("id <= ?", 0), err
	}
	return rows.and("id <= ?", ids[0]), err
}

// Expired lists some rows of a surplus.
func (v View) Expired(s Surplus, limit int) (ids []int64, err error) {
	err = v.rowsOf(s).Limit(limit).Pluck("id", &ids).Error
	return ids, err
}

// DeleteFrom removes rows that Expired has listed.
func (tx Tx) DeleteFrom(s Surplus, ids []int64) error { return deleteIn(tx, s.table, "id", ids) }
