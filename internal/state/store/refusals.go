package store

import (
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

const refusalsTable = "goodfaith_refusals"

type refusalRow struct {
	ID         int64
	At         int64
	Reference  string
	Reason     string
	CustomerID string
	RelatedID  string
	OrderID    int64
	Body       []byte
}

func (refusalRow) TableName() string { return refusalsTable }
func (r *refusalRow) weight() int    { return len(r.Body) }

func refusalRows(refusals []*models.RefusedCheckout) []refusalRow {
	rows := make([]refusalRow, len(refusals))
	for i, r := range refusals {
		rows[i] = refusalRow{r.ID, r.At.Unix(), r.Reference, r.Reason, r.CustomerID, r.RelatedID, r.OrderID, encode(r)}
	}
	return rows
}

func (tx Tx) AddRefusals(refusals []*models.RefusedCheckout) error {
	return insert(tx, refusalRows(refusals))
}

func (tx Tx) UpdateRefusals(refusals ...*models.RefusedCheckout) error {
	return upsert(tx, refusalRows(refusals))
}

type RefusalFilter struct {
	Reference *string
	Reasons   []string // with "" for those of coupons alone
	// CustomerID picks the refusals under the customer's email, and those in which the customer was identified.
	CustomerID *string
	// TypedID picks only those under the customer's email.
	TypedID *string
}

func (v View) filterRefusals(f RefusalFilter) *gorm.DB {
	query := whereSet(v.db.Model(&refusalRow{}), "reference = ?", f.Reference)
	query = whereSet(query, "customer_id <> '' AND customer_id = ?", f.TypedID)
	if len(f.Reasons) > 0 {
		query = query.Where("reason IN ?", f.Reasons)
	}
	if id := f.CustomerID; id != nil {
		query = query.Where("? <> '' AND (customer_id = ? OR related_id = ?)", *id, *id, *id)
	}
	return query
}

// Refusals lists refusals, newest first, from below an id unless that is 0.
func (v View) Refusals(f RefusalFilter, before int64, limit int) ([]*models.RefusedCheckout, error) {
	return findRefusals(newestFirst(v.filterRefusals(f), before, limit))
}

func (v View) CountRefusals(f RefusalFilter) (int, error) { return count(v.filterRefusals(f)) }

// RefusalsOf loads the newest refusals that concern any of some customers, oldest first.
func (v View) RefusalsOf(customerIDs []string, limit int) (refusals []*models.RefusedCheckout, err error) {
	for _, list := range lists(customerIDs) {
		found, err := findRefusals(newestFirst(v.db.Where("customer_id IN "+list+" OR related_id IN "+list), 0, limit))
		if err != nil {
			return nil, err
		}
		refusals = append(refusals, found...)
	}
	slices.Reverse(refusals)
	return refusals, nil
}

func findRefusals(query *gorm.DB) ([]*models.RefusedCheckout, error) {
	var rows []refusalRow
	if err := query.Find(&rows).Error; err != nil {
		return nil, err
	}
	refusals := make([]*models.RefusedCheckout, len(rows))
	for i, row := range rows {
		refusal, err := decode[models.RefusedCheckout](row.Body)
		if err != nil {
			return nil, err
		}
		refusal.ID = row.ID
		refusals[i] = refusal
	}
	return refusals, nil
}

func OldRefusals(before time.Time) Surplus { return surplus(refusalsTable, "at < ?", before.Unix()) }

// ExcessRefusals selects all refusals except the newest.
func (v View) ExcessRefusals(kept int) (Surplus, error) {
	return v.beyondNewest(kept, surplus(refusalsTable, "id > 0"))
}

// Waivers lists the shoppers whom staff have let through. Some waivers may have ended.
func (v View) Waivers() ([]models.Pass, error) { return Document[[]models.Pass](v, "passes") }

func (tx Tx) PutWaivers(waivers []models.Pass) error {
	if err := tx.revise(waiversPart); err != nil {
		return err
	}
	return tx.PutDocument("passes", waivers)
}

func (tx Tx) forgetRefusals(customerIDs []string, orderIDs []int64) error {
	for _, column := range []string{"customer_id", "related_id"} {
		if err := deleteIn(tx, refusalsTable, column, customerIDs); err != nil {
			return err
		}
	}
	if err := deleteIn(tx, refusalsTable, "order_id", orderIDs); err != nil {
		return err
	}
	waivers, err := tx.Waivers()
	if err != nil || len(waivers) == 0 {
		return err
	}
	return tx.PutWaivers(slices.DeleteFunc(waivers, func(p models.Pass) bool {
		return slices.Contains(customerIDs, p.CustomerID)
	}))
}
