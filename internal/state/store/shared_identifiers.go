package store

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// SharedIdentifier tells what a value was when it was marked as shared. From then on no customer holds it.
type SharedIdentifier struct {
	Kinds   models.Kinds
	OrderID int64 // of an order that shows the value
	At      time.Time
	By      string
}

// SharedIdentifiers gives the marks by their fingerprints.
func (v View) SharedIdentifiers() (map[string]SharedIdentifier, error) {
	return Document[map[string]SharedIdentifier](v, "shared_marks")
}

// PutSharedIdentifiers replaces all marks.
func (tx Tx) PutSharedIdentifiers(marks map[string]SharedIdentifier) error {
	return tx.PutDocument("shared_marks", marks)
}

// PickupPoint is a shipping address that orders show to be one.
type PickupPoint struct {
	Pickup            int64 // the address's fingerprint
	Orders, Customers int
	LatestOrderID     int64
}

// PickupPoints lists pickup points, those that the most customers share first.
func (v View) PickupPoints(limit int) (points []PickupPoint, err error) {
	err = v.db.Model(&orderRow{}).Where("pickup <> 0").Group("pickup").
		Select("pickup, COUNT(*) AS orders, COUNT(DISTINCT customer_id) AS customers, MAX(id) AS latest_order_id").
		Order("customers DESC, orders DESC, pickup").Limit(limit).Scan(&points).Error
	return points, err
}

// CountPickupPoints counts the addresses that orders show to be pickup points.
func (v View) CountPickupPoints() (int, error) {
	return count(v.db.Model(&orderRow{}).Where("pickup <> 0").Distinct("pickup"))
}
