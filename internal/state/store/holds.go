package store

import (
	"time"

	"github.com/shopspring/decimal"
	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

type holdRow struct {
	ID         int64 `gorm:"primaryKey;autoIncrement:false"`
	OrderID    int64
	CustomerID string
	RuleID     int64
	Status     string
	IsOpen     bool
	MadeAt     int64
	Body       []byte
}

func (holdRow) TableName() string { return "goodfaith_holds" }

func (tx Tx) PutHold(h *models.Hold) error {
	return upsert(tx, []holdRow{{h.ID, h.OrderID, h.CustomerID, h.RuleID, string(h.Status),
		h.Status.Open(), h.CreatedAt.Unix(), encode(h)}})
}

func (v View) Hold(id int64) (*models.Hold, error) { return only(v.HoldsByID([]int64{id})) }

func (v View) HoldsByID(ids []int64) ([]*models.Hold, error) {
	return allIn[models.Hold](v, "goodfaith_holds", "id", ids)
}

// LatestHolds returns the newest hold of each order that has been held.
func (v View) LatestHolds(orderIDs []int64) (map[int64]*models.Hold, error) {
	holds, err := allIn[models.Hold](v, "goodfaith_holds", "order_id", orderIDs)
	latest := make(map[int64]*models.Hold, len(holds))
	for _, hold := range holds {
		latest[hold.OrderID] = hold
	}
	return latest, err
}

// OnHoldOutsideQueue lists the purchases that have no HELD hold, though one of their orders is on hold and has
// Goodfaith's hold meta. It names each by the id of its parent order.
func (v View) OnHoldOutsideQueue() (ids []int64, err error) {
	const query = `SELECT DISTINCT purchase FROM (
			SELECT CASE WHEN part_of = 0 THEN id ELSE part_of END AS purchase FROM goodfaith_orders
			WHERE has_hold_meta = 1 AND status = 'on-hold') found
		WHERE NOT EXISTS (SELECT 1 FROM goodfaith_holds h WHERE h.order_id = purchase AND h.status = 'HELD')`
	err = v.eachPrepared(query, collect(&ids))
	return ids, err
}

type HoldFilter struct {
	Open                       *bool
	Statuses                   []models.HoldStatus
	CustomerID                 *string
	RuleID                     *int64
	CreatedFrom, CreatedBefore *time.Time
	// If Among is true, only the holds in IDs are picked. If it is false, those holds are left out.
	Among *bool
	IDs   []int64
}

func (v View) filterHolds(f HoldFilter) *gorm.DB {
	query := whereFlag(v.db.Model(&holdRow{}), "is_open", f.Open)
	query = whereSet(whereSet(query, "customer_id = ?", f.CustomerID), "rule_id = ?", f.RuleID)
	if len(f.Statuses) > 0 {
		query = query.Where("status IN ?", f.Statuses)
	}
	if f.Among != nil {
		query = query.Where("(id IN "+oneList(f.IDs)+") = ?", *f.Among)
	}
	return whereTime(query, "made_at", f.CreatedFrom, f.CreatedBefore)
}

// Holds lists holds, newest first, from below an id unless that is 0. A limit of -1 is none.
func (v View) Holds(f HoldFilter, before int64, limit int) ([]*models.Hold, error) {
	return all[models.Hold](newestFirst(v.filterHolds(f), before, limit))
}

func (v View) CountHolds(f HoldFilter) (int, error) { return count(v.filterHolds(f)) }

// HoldCount is how many of one rule's holds have one status.
type HoldCount struct {
	RuleID int64
	Status models.HoldStatus
	Holds  int
}

// HoldCounts counts the holds that a filter picks, by rule and status.
func (v View) HoldCounts(f HoldFilter) (counts []HoldCount, err error) {
	err = v.filterHolds(f).Select("rule_id, status, COUNT(*) AS holds").Group("rule_id, status").
		Order("rule_id").Scan(&counts).Error
	return counts, err
}

// AwaitedHold is a hold that a rule requested at checkout, for an order that is not paid yet.
type AwaitedHold struct {
	EvaluationID int64     `cbor:"1,keyasint"`
	RuleID       int64     `cbor:"2,keyasint"`
	Version      int       `cbor:"3,keyasint"`
	CustomerID   string    `cbor:"4,keyasint"`
	At           time.Time `cbor:"5,keyasint"`
	Reason       string    `cbor:"6,keyasint"`

	// These identify the order among the customer's orders. The last two are set only if the checkout sent them.
	Reference string           `cbor:"7,keyasint"`
	OrderID   int64            `cbor:"8,keyasint,omitempty"`
	Total     *decimal.Decimal `cbor:"9,keyasint,omitempty"`
}

type awaitedHoldRow struct {
	ID         int64 `gorm:"primaryKey;autoIncrement:false"`
	CustomerID string
	At         int64
	Body       []byte
}

const awaitedHolds = "goodfaith_awaited_holds"

func (awaitedHoldRow) TableName() string { return awaitedHolds }

// PutAwaitedHold stores an awaited hold, and replaces any earlier one of the same evaluation.
func (tx Tx) PutAwaitedHold(hold *AwaitedHold) error {
	return upsert(tx, []awaitedHoldRow{{hold.EvaluationID, hold.CustomerID, hold.At.Unix(), encode(hold)}})
}

// AwaitedHolds lists the awaited holds of some customers, oldest first.
func (v View) AwaitedHolds(customerIDs []string) ([]*AwaitedHold, error) {
	return allIn[AwaitedHold](v, awaitedHolds, "customer_id", customerIDs)
}

func (tx Tx) DeleteAwaitedHold(evaluationID int64) error {
	return deleteIn(tx, awaitedHolds, "id", []int64{evaluationID})
}

func OldAwaitedHolds(before time.Time) Surplus { return surplus(awaitedHolds, "at < ?", before.Unix()) }

// AmendEvaluation changes an evaluation's order and actions, if it is still kept.
func (tx Tx) AmendEvaluation(id int64, edit func(*models.Evaluation)) error {
	evaluation, err := only(tx.Evaluations(EvaluationFilter{ID: &id}, 0, 1))
	if err != nil || evaluation == nil {
		return err
	}
	edit(evaluation)
	columns := map[string]any{"order_id": evaluation.OrderID, "body": encode(evaluation)}
	return tx.db.Model(&evaluationRow{}).Where("id = ?", id).Updates(columns).Error
}

// CountOutwardActions counts what a rule has queued after a moment.
func (v View) CountOutwardActions(ruleID int64, after time.Time) (times int, err error) {
	query := v.db.Model(&OutwardAction{}).Where("rule_id = ? AND at > ?", ruleID, after.Unix())
	err = query.Select("COALESCE(SUM(times), 0)").Scan(&times).Error
	return times, err
}
