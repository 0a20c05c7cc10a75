package store

import (
	"strconv"
	"time"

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

// PutHold stores a hold, in place of any with its id.
func (tx Tx) PutHold(h *models.Hold) error {
	return upsert(tx, []holdRow{{h.ID, h.OrderID, h.CustomerID, h.RuleID, string(h.Status), h.Status.Open(), h.CreatedAt.Unix(), encode(h)}})
}

// Hold finds a hold, or gives nil.
func (v View) Hold(id int64) (*models.Hold, error) { return only(v.HoldsByID([]int64{id})) }

// HoldsByID loads those of some holds that exist.
func (v View) HoldsByID(ids []int64) ([]*models.Hold, error) {
	return allIn[models.Hold](v, "goodfaith_holds", "id", ids)
}

// LatestHolds gives the newest hold of each of some orders that has one.
func (v View) LatestHolds(orderIDs []int64) (map[int64]*models.Hold, error) {
	holds, err := allIn[models.Hold](v, "goodfaith_holds", "order_id", orderIDs)
	latest := make(map[int64]*models.Hold, len(holds))
	for _, hold := range holds {
		latest[hold.OrderID] = hold
	}
	return latest, err
}

// HoldFilter picks holds. A zero field does not narrow the choice.
type HoldFilter struct {
	Open                       *bool
	Statuses                   []models.HoldStatus
	CustomerID                 *string
	RuleID                     *int64
	CreatedFrom, CreatedBefore *time.Time
	// With Among set, the holds are those with one of the IDs if it is true, and the others if it is false.
	Among *bool
	IDs   []int64
}

func (v View) filterHolds(f HoldFilter) *gorm.DB {
	query := whereSet(whereSet(whereFlag(v.db.Model(&holdRow{}), "is_open", f.Open), "customer_id = ?", f.CustomerID), "rule_id = ?", f.RuleID)
	if len(f.Statuses) > 0 {
		query = query.Where("status IN ?", f.Statuses)
	}
	if f.Among != nil {
		// No hold has the id 0, which keeps the list from being empty.
		ids := []byte("0")
		for _, id := range f.IDs {
			ids = strconv.AppendInt(append(ids, ','), id, 10)
		}
		query = query.Where("(id IN ("+string(ids)+")) = ?", *f.Among)
	}
	return whereTime(query, "made_at", f.CreatedFrom, f.CreatedBefore)
}

// Holds lists holds, newest first, from below an id unless that is 0. A limit of -1 is none.
func (v View) Holds(f HoldFilter, before int64, limit int) ([]*models.Hold, error) {
	return all[models.Hold](newestFirst(v.filterHolds(f), before, limit))
}

// CountHolds counts the holds that a filter picks.
func (v View) CountHolds(f HoldFilter) (int, error) { return count(v.filterHolds(f)) }

// HoldCount is how many of one rule's holds have one status.
type HoldCount struct {
	RuleID int64
	Status models.HoldStatus
	Holds  int
}

// HoldCounts counts the holds that a filter picks, by rule and status.
func (v View) HoldCounts(f HoldFilter) (counts []HoldCount, err error) {
	err = v.filterHolds(f).Select("rule_id, status, COUNT(*) AS holds").Group("rule_id, status").Order("rule_id").Scan(&counts).Error
	return counts, err
}
