package store

import (
	"database/sql"
	"regexp"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

// namesOneCustomer matches a search for an order's number or for a whole email.
var namesOneCustomer = regexp.MustCompile(`^\s*(#\S+|\S+@\S+\.\S+)\s*$`)

// whereCardTesters leaves out card testers, unless the filter asks for them, has a tag, or searches for one customer.
func whereCardTesters(query *gorm.DB, f CustomerFilter) *gorm.DB {
	if f.CardTester != nil && *f.CardTester {
		return query.Where("card_tester = 1")
	}
	if f.CardTester == nil && (len(f.Tags) > 0 || (f.Search != nil && namesOneCustomer.MatchString(*f.Search))) {
		return query
	}
	// The subquery leaves the other conditions their indexes.
	return query.Where("id NOT IN (SELECT id FROM goodfaith_customers WHERE card_tester = 1)")
}

func (v View) cardTesters() *gorm.DB { return v.db.Model(&customerRow{}).Where("card_tester = 1") }

// CountCardTesters counts the emails that are set aside as card testers'.
func (v View) CountCardTesters() (int, error) { return count(v.cardTesters()) }

// CardTesters returns the ids of the customers who are set aside as card testers.
func (v View) CardTesters() (map[string]bool, error) {
	ids, err := pluck[string](v.cardTesters(), "id")
	testers := make(map[string]bool, len(ids))
	for _, id := range ids {
		testers[id] = true
	}
	return testers, err
}

// OrdersAbove returns the earliest time of placing and the highest id among the orders above an id. If there is no such
// order, it returns otherwise and id.
func (v View) OrdersAbove(id int64, otherwise time.Time) (earliest time.Time, highest int64, err error) {
	var placed int64
	query := v.db.Raw("SELECT COALESCE(MIN(placed_at), ?), COALESCE(MAX(id), ?) FROM goodfaith_orders WHERE id > ?",
		otherwise.Unix(), id, id)
	err = each(query, func(rows *sql.Rows) error { return rows.Scan(&placed, &highest) })
	return time.Unix(placed, 0), highest, err
}

// EachOutcome visits the orders placed from a moment on, oldest first, except pending and cancelled ones. It reads only
// an index.
func (v View) EachOutcome(from time.Time, visit func(placed time.Time, failed bool)) error {
	query := v.db.Raw(`SELECT placed_at, status = ? FROM goodfaith_orders
		WHERE placed_at >= ? AND status NOT IN ? ORDER BY placed_at`,
		models.StatusFailed, from.Unix(), []string{models.StatusPending, models.StatusCancelled})
	return each(query, func(rows *sql.Rows) error {
		var placed int64
		var failed bool
		if err := rows.Scan(&placed, &failed); err != nil {
			return err
		}
		visit(time.Unix(placed, 0), failed)
		return nil
	})
}

// Period is the time from one moment through another.
type Period struct{ From, Through time.Time }

func (v View) strangersOrders(p Period, statuses []string) *gorm.DB {
	return v.db.Table("goodfaith_orders o").
		Where("o.placed_at BETWEEN ? AND ? AND o.status IN ?", p.From.Unix(), p.Through.Unix(), statuses)
}

// CountFailedStrangers counts the emails with no counted order that had an order fail in a period.
func (v View) CountFailedStrangers(p Period) (int, error) {
	return count(v.strangersOrders(p, []string{models.StatusFailed}).
		Where("(SELECT c.orders FROM goodfaith_customers c WHERE c.id = o.customer_id) = 0").Distinct("o.customer_id"))
}

// StrangersOrders lists, by id and from above one, a period's orders in some statuses whose emails have no counted
// order and are not set aside yet.
func (v View) StrangersOrders(p Period, statuses []string, after int64, limit int) ([]*models.Order, error) {
	query := v.strangersOrders(p, statuses).
		Where("(SELECT c.orders + c.card_tester FROM goodfaith_customers c WHERE c.id = o.customer_id) = 0").
		Where("o.id + 0 > ?", after).Order("o.id + 0") // the sum keeps the planner on the index of dates
	return all[models.Order](query.Limit(limit))
}

type deviceFlagRow struct {
	ID   int64 `gorm:"primaryKey;autoIncrement:false"`
	Body []byte
}

func (deviceFlagRow) TableName() string { return "goodfaith_tainted_devices" }

// DeviceFlags returns the decision behind each of some devices that is flagged.
func (v View) DeviceFlags(devices []models.Fingerprint) (map[models.Fingerprint]*models.Decision, error) {
	if len(devices) > longestList { // most shops have none, and a long list is slow to parse
		if some, err := v.FlaggedDevices(nil, 1); err != nil || len(some) == 0 {
			return nil, err
		}
	}
	rows, err := findIn[deviceFlagRow](v, "id", numbers(devices), "id")
	if err != nil {
		return nil, err
	}
	flags := make(map[models.Fingerprint]*models.Decision, len(rows))
	for _, row := range rows {
		if flags[models.Fingerprint(row.ID)], err = decode[models.Decision](row.Body); err != nil {
			return nil, err
		}
	}
	return flags, nil
}

// FlaggedDevices lists flagged devices by id, starting after a device if one is given.
func (v View) FlaggedDevices(after *models.Fingerprint, limit int) ([]models.Fingerprint, error) {
	query := whereSet(v.db.Model(&deviceFlagRow{}), "id > ?", (*int64)(after))
	return pluck[models.Fingerprint](query.Order("id").Limit(limit), "id")
}

func (v View) CountFlaggedDevices() (int, error) { return count(v.db.Model(&deviceFlagRow{})) }

// DeviceOverrides lists all overrides, in the order of their devices.
func (v View) DeviceOverrides() ([]*models.DeviceOverride, error) {
	return all[models.DeviceOverride](v.db.Table("goodfaith_device_overrides").Order("id"))
}

func (v View) overridesByDevice() (map[models.Fingerprint]*models.DeviceOverride, error) {
	overrides, err := v.DeviceOverrides()
	byDevice := make(map[models.Fingerprint]*models.DeviceOverride, len(overrides))
	for _, override := range overrides {
		byDevice[override.Device] = override
	}
	return byDevice, err
}

// SetDeviceOverride stores a device's override, or removes it if that is nil.
func (tx Tx) SetDeviceOverride(device models.Fingerprint, override *models.DeviceOverride) error {
	if err := tx.revise(overridesPart); err != nil {
		return err
	}
	if override == nil {
		return deleteIn(tx, "goodfaith_device_overrides", "id", []int64{int64(device)})
	}
	return tx.putBody("goodfaith_device_overrides", int64(device), override)
}

// SetDeviceFlag flags a device, or clears the flag if the decision is nil.
func (tx Tx) SetDeviceFlag(device models.Fingerprint, decision *models.Decision) error {
	if decision == nil {
		return tx.db.Delete(&deviceFlagRow{ID: int64(device)}).Error
	}
	return upsert(tx, []deviceFlagRow{{int64(device), encode(decision)}})
}
