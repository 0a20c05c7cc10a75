package store

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

// AwaitedHold is a hold that a rule asked for at checkout, of an order that has yet to be paid.
type AwaitedHold struct {
	EvaluationID int64     `cbor:"1,keyasint"`
	RuleID       int64     `cbor:"2,keyasint"`
	Version      int       `cbor:"3,keyasint"`
	CustomerID   string    `cbor:"4,keyasint"`
	At           time.Time `cbor:"5,keyasint"`
	Reason       string    `cbor:"6,keyasint"`

	// These tell the order from the customer's others. The last two are set only if the checkout gave them.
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

// PutAwaitedHold stores one, in place of any of the same evaluation.
func (tx Tx) PutAwaitedHold(hold *AwaitedHold) error {
	return upsert(tx, []awaitedHoldRow{{hold.EvaluationID, hold.CustomerID, hold.At.Unix(), encode(hold)}})
}

// AwaitedHolds lists those of some customers, oldest first.
func (v View) AwaitedHolds(customerIDs []string) ([]*AwaitedHold, error) {
	return allIn[AwaitedHold](v, awaitedHolds, "customer_id", customerIDs)
}

// DeleteAwaitedHold removes that of an evaluation.
func (tx Tx) DeleteAwaitedHold(evaluationID int64) error {
	return deleteIn(tx, awaitedHolds, "id", []int64{evaluationID})
}

// OldAwaitedHolds are those from before a moment.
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
