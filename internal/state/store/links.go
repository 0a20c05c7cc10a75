package store

import (
	"cmp"
	"database/sql"
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

type linkRow struct {
	CustomerID string `gorm:"primaryKey"`
	LinkedID   string `gorm:"primaryKey"`
	Body       []byte
}

func (linkRow) TableName() string { return "goodfaith_links" }
func (r *linkRow) weight() int    { return len(r.Body) }

// A dismissal is kept apart from its link, so that it still holds if the link goes and comes back.
type dismissalRow linkRow

func (dismissalRow) TableName() string { return "goodfaith_dismissals" }

type Pair struct{ CustomerID, LinkedID string }

// Links loads the links of some customers, dismissed ones too, sorted by the id at the far end.
func (v View) Links(customerIDs []string) (map[string][]models.Link, error) {
	links := make(map[string][]models.Link, len(customerIDs))
	const query = `SELECT l.customer_id, l.linked_id, l.body, d.body FROM goodfaith_links l
		LEFT JOIN goodfaith_dismissals d ON d.customer_id = l.customer_id AND d.linked_id = l.linked_id
		WHERE l.customer_id IN {keys} ORDER BY l.customer_id, l.linked_id`
	return links, v.eachOfCustomers(query, customerIDs, func(rows *sql.Rows) error {
		var link models.Link
		var evidenceBody, dismissalBody sql.RawBytes
		if err := rows.Scan(&link.CustomerID, &link.LinkedID, &evidenceBody, &dismissalBody); err != nil {
			return err
		}
		err := decodeInto(evidenceBody, &link.Evidence)
		if err == nil && len(dismissalBody) > 0 {
			link.Dismissal, err = decode[models.Decision](dismissalBody)
		}
		links[link.CustomerID] = append(links[link.CustomerID], link)
		return err
	})
}

// DismissedPairs returns every dismissed pair, in both directions, whether or not it is linked now.
func (v View) DismissedPairs() (map[Pair]bool, error) {
	var pairs []Pair
	err := v.db.Model(&dismissalRow{}).Find(&pairs).Error
	dismissed := make(map[Pair]bool, len(pairs))
	for _, pair := range pairs {
		dismissed[pair] = true
	}
	return dismissed, err
}

// EachLinkedPair visits every link that is not dismissed, in one of its two directions.
func (v View) EachLinkedPair(visit func(Pair)) error {
	return each(v.db.Raw(`SELECT l.customer_id, l.linked_id FROM goodfaith_links l
		LEFT JOIN goodfaith_dismissals d ON d.customer_id = l.customer_id AND d.linked_id = l.linked_id
		WHERE l.customer_id < l.linked_id AND d.customer_id IS NULL`), func(rows *sql.Rows) error {
		var pair Pair
		err := rows.Scan(&pair.CustomerID, &pair.LinkedID)
		visit(pair)
		return err
	})
}

// PutLinks stores links with their mirror images.
func (tx Tx) PutLinks(links []models.Link) error {
	rows := make([]linkRow, 0, 2*len(links))
	for _, link := range links {
		mirror := slices.Clone(link.Evidence)
		for i := range mirror {
			mirror[i].OrderID, mirror[i].LinkedOrderID = mirror[i].LinkedOrderID, mirror[i].OrderID
		}
		rows = append(rows, linkRow{link.CustomerID, link.LinkedID, encode(link.Evidence)},
			linkRow{link.LinkedID, link.CustomerID, encode(mirror)})
	}
	return upsert(tx, rows)
}

// DeleteLinks removes links with their mirror images.
func (tx Tx) DeleteLinks(links []models.Link) error {
	farEnds := map[string][]string{}
	for _, link := range links {
		farEnds[link.CustomerID] = append(farEnds[link.CustomerID], link.LinkedID)
		farEnds[link.LinkedID] = append(farEnds[link.LinkedID], link.CustomerID)
	}
	for customerID, linkedIDs := range farEnds {
		ofCustomer := tx.db.Where("customer_id = ?", customerID)
		if err := deleteWhere(ofCustomer, &linkRow{}, "linked_id", linkedIDs); err != nil {
			return err
		}
	}
	return nil
}

// SetDismissal dismisses the link between two customers, or restores it if the decision is nil.
func (tx Tx) SetDismissal(a, b string, decision *models.Decision) error {
	if decision == nil {
		return tx.db.Where("(customer_id = ? AND linked_id = ?) OR (customer_id = ? AND linked_id = ?)", a, b, b, a).
			Delete(&dismissalRow{}).Error
	}
	return upsert(tx, []dismissalRow{{a, b, encode(decision)}, {b, a, encode(decision)}})
}

// Standing is the little that ranking a ring needs to know of a member.
type Standing struct {
	ID          string
	Score       int
	Segment     models.Segment
	Blocked     bool
	RefundValue int64 // in hundredths
}

// LinkedStandings returns the standing of every customer who has a link.
func (v View) LinkedStandings() (standings []Standing, err error) {
	err = v.db.Model(&customerRow{}).Where("links > 0").Find(&standings).Error
	return standings, err
}

// Holder records that a customer's orders have a fingerprint.
type Holder struct {
	Fingerprint int64  `gorm:"primaryKey;autoIncrement:false"`
	CustomerID  string `gorm:"primaryKey"`
}

func (Holder) TableName() string { return "goodfaith_holders" }

func (h *Holder) appendValues(values []any) []any { return append(values, h.Fingerprint, h.CustomerID) }

func (tx Tx) ChangeHolders(added, removed []Holder) error {
	byCustomer := map[string][]int64{}
	for _, holder := range removed {
		byCustomer[holder.CustomerID] = append(byCustomer[holder.CustomerID], holder.Fingerprint)
	}
	for customerID, values := range byCustomer {
		ofCustomer := tx.db.Where("customer_id = ?", customerID)
		if err := deleteWhere(ofCustomer, &Holder{}, "fingerprint", values); err != nil {
			return err
		}
	}
	if !tx.embedded { // MySQL stores this table by fingerprint, and SQLite by customer
		slices.SortFunc(added, func(a, b Holder) int {
			return cmp.Or(cmp.Compare(a.Fingerprint, b.Fingerprint), cmp.Compare(a.CustomerID, b.CustomerID))
		})
	}
	return load(tx, added)
}

// Holders lists the customers who hold each of some fingerprints. A list is cut short once it is longer than limit,
// so that a value which everybody holds costs no more than any other.
func (v View) Holders(values []models.Fingerprint, limit int) (map[models.Fingerprint][]string, error) {
	holders := make(map[models.Fingerprint][]string, len(values))
	for remaining := range slices.Chunk(slices.Compact(slices.Sorted(slices.Values(numbers(values)))), longestList) {
		// A page always has room for the whole of its first value, so each round makes progress.
		for pageSize := 2*longestList + limit; len(remaining) > 0; {
			var last models.Fingerprint
			rowCount := 0
			query := fmt.Sprintf(`SELECT fingerprint, customer_id FROM goodfaith_holders
				WHERE fingerprint IN %s ORDER BY fingerprint, customer_id LIMIT %d`, lists(remaining)[0], pageSize)
			err := each(v.db.Raw(query), func(rows *sql.Rows) error {
				var customerID string
				err := rows.Scan((*int64)(&last), &customerID)
				rowCount++
				if len(holders[last]) <= limit {
					holders[last] = append(holders[last], customerID)
				}
				return err
			})
			if err != nil {
				return nil, err
			}
			if rowCount < pageSize {
				break
			}
			next, _ := slices.BinarySearch(remaining, int64(last))
			if len(holders[last]) > limit {
				next++
			} else {
				delete(holders, last)
			}
			remaining = remaining[next:]
		}
	}
	return holders, nil
}

// SharedValues returns every fingerprint that has several holders. Its list is nil if it has more than mostHolders.
func (v View) SharedValues(mostHolders int) (map[models.Fingerprint][]string, error) {
	shared := map[models.Fingerprint][]string{}
	query := v.db.Raw(`SELECT s.fingerprint, h.customer_id
		FROM (SELECT fingerprint, COUNT(*) AS holders FROM goodfaith_holders GROUP BY fingerprint HAVING COUNT(*) > 1) s
		LEFT JOIN goodfaith_holders h ON h.fingerprint = s.fingerprint AND s.holders <= ?`, mostHolders)
	return shared, each(query, func(rows *sql.Rows) error {
		var value models.Fingerprint
		var holder sql.NullString
		err := rows.Scan((*int64)(&value), &holder)
		if holder.Valid {
			shared[value] = append(shared[value], holder.String)
		} else {
			shared[value] = nil
		}
		return err
	})
}

// AllHolders lists every customer who holds a fingerprint.
func (v View) AllHolders(value models.Fingerprint) ([]string, error) {
	query := v.db.Model(&Holder{}).Where("fingerprint = ?", int64(value))
	return pluck[string](query.Order("customer_id"), "customer_id")
}

func numbers(values []models.Fingerprint) []int64 {
	converted := make([]int64, len(values))
	for i, value := range values {
		converted[i] = int64(value)
	}
	return converted
}

// FewHolders is Holders for the few values of one checkout. It reads at most limit+1 rows of each.
func (v View) FewHolders(values []models.Fingerprint, limit int) (map[models.Fingerprint][]string, error) {
	holders := make(map[models.Fingerprint][]string, len(values))
	if len(values) == 0 {
		return holders, nil
	}
	query := fmt.Sprint("SELECT fingerprint, customer_id FROM goodfaith_holders WHERE fingerprint = ? LIMIT ", limit+1)
	args := make([]any, len(values))
	for i, value := range values {
		args[i] = int64(value)
	}
	scan := func(rows *sql.Rows) error {
		var value models.Fingerprint
		var id string
		err := rows.Scan((*int64)(&value), &id)
		holders[value] = append(holders[value], id)
		return err
	}
	return holders, v.eachPrepared(v.unionOf(query, len(values)), scan, args...)
}

// HoldersAmong returns the customers, out of those given, who hold a value.
func (v View) HoldersAmong(value models.Fingerprint, customerIDs []string) (ids []string, err error) {
	const query = "SELECT customer_id FROM goodfaith_holders WHERE fingerprint = ? AND customer_id = ?"
	if len(customerIDs) == 1 {
		err = v.eachPrepared(query, collect(&ids), int64(value), customerIDs[0])
		return ids, err
	}
	const ofMany = "SELECT customer_id FROM goodfaith_holders WHERE fingerprint = %d AND customer_id IN {keys}"
	err = eachIn(v, fmt.Sprintf(ofMany, value), customerIDs, collect(&ids))
	return ids, err
}

// SharedIdentifier describes a value that staff declared shared. From then on no customer holds the value.
type SharedIdentifier struct {
	Kinds   models.Kinds
	OrderID int64 // of an order that shows the value
	At      time.Time
	By      string
}

func (v View) SharedIdentifiers() (map[string]SharedIdentifier, error) {
	return Document[map[string]SharedIdentifier](v, "shared_marks")
}

func (tx Tx) PutSharedIdentifiers(identifiers map[string]SharedIdentifier) error {
	return tx.PutDocument("shared_marks", identifiers)
}

// PickupPoint is a shipping address that orders identify as a pickup point.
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
