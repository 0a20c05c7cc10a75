package store

import (
	"bytes"
	"cmp"
	"database/sql"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"
	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/models"
)

// A customer has two rows: the profile, and a narrow one that searches can run through quickly.
type profileRow struct {
	ID   string `gorm:"primaryKey"`
	Body []byte
}

func (profileRow) TableName() string { return "goodfaith_profiles" }
func (r *profileRow) weight() int    { return len(r.Body) }

func (r *profileRow) appendValues(values []any) []any { return append(values, r.ID, r.Body) }

type customerRow struct {
	ID          string `gorm:"primaryKey"`
	Score       int
	Segment     string
	Blocked     bool
	Allowlisted bool
	Flagged     bool
	Mailbox     int64
	ReturnRisk  int
	Bracketer   bool
	Orders      int
	Links       int
	ReturnRate  int64 // in ten-thousandths of a percent
	RefundValue int64 // in hundredths
	LastOrderAt int64
	ValidUntil  int64
	Search      string
	Signals     string // the codes, each with a space on both sides
	Concerns    int64  // a bit for each of models.ConcernCodes
	Placeholder bool
	Unusualness int
	CardTester  bool
}

func (customerRow) TableName() string { return "goodfaith_customers" }

func (r *customerRow) appendValues(values []any) []any {
	return append(values, r.ID, int64(r.Score), r.Segment, r.Blocked, r.Allowlisted, r.Flagged, r.Mailbox, int64(r.ReturnRisk), r.Bracketer,
		int64(r.Orders), int64(r.Links), r.ReturnRate, r.RefundValue, r.LastOrderAt, r.ValidUntil, r.Search, r.Signals,
		r.Concerns, r.Placeholder, int64(r.Unusualness), r.CardTester)
}

var largestSortedValue = decimal.New(1, 16)

func newCustomerRow(c *models.Customer) customerRow {
	stats, rating := c.Own.Stats, c.Rating()
	var codes strings.Builder
	for _, signal := range c.Signals() {
		codes.WriteString(" " + signal.Code)
	}
	row := customerRow{
		ID: c.ID, Score: rating.Score, Segment: string(rating.Segment), Blocked: c.Blocked(), Allowlisted: c.Allowlisted(),
		Flagged: c.Flag != nil, Mailbox: int64(c.Mailbox), ReturnRisk: c.Own.ReturnRisk.Score, Bracketer: c.Own.Bracketing.Confirmed,
		Orders: stats.Orders, Links: c.Neighbours.Linked, ReturnRate: storedRate(stats.ReturnRate()),
		LastOrderAt: unix(stats.LastOrderAt), ValidUntil: unix(c.Own.ValidUntil),
		Search: identity.Fold(c.Email + " " + c.Name), Signals: codes.String() + " ",
		Concerns: concernBits(c.Concerns()), Placeholder: c.Own.Placeholder, Unusualness: c.Own.Unusual.Unusualness,
		CardTester: c.CardTester(),
	}
	if !stats.RefundValue.IsZero() {
		row.RefundValue = decimal.Min(stats.RefundValue, largestSortedValue).Shift(2).IntPart()
	}
	return row
}

func concernBits[Code ~string](codes []Code) (bits int64) {
	for _, code := range codes {
		bits |= 1 << slices.Index(models.ConcernCodes(), models.ConcernCode(code))
	}
	return bits
}

func storedRate(percent float64) int64 { return int64(math.Round(percent * 1e4)) }

// CustomerChange is a customer as stored and as it should be. Before is nil for a new one, After for one that goes.
type CustomerChange struct{ Before, After *models.Customer }

// customerRows has nil for a row that need not be written.
type customerRows struct {
	profile *profileRow
	narrow  *customerRow
}

func (c CustomerChange) rows() (rows customerRows) {
	if c.After == nil {
		return rows
	}
	body := encode(c.After)
	if c.Before != nil && bytes.Equal(body, encode(c.Before)) {
		return rows
	}
	rows.profile = &profileRow{c.After.ID, body}
	if narrow := newCustomerRow(c.After); c.Before == nil || narrow != newCustomerRow(c.Before) {
		rows.narrow = &narrow
	}
	return rows
}

// PutCustomers writes the rows that differ.
func (tx Tx) PutCustomers(changes []CustomerChange) error {
	var profiles, newProfiles []profileRow
	var customers, newCustomers []customerRow
	var gone []string
	differing := make([]customerRows, len(changes))
	background.InParallel(len(changes), func(i int) { differing[i] = changes[i].rows() })
	for i, rows := range differing {
		switch change := changes[i]; {
		case change.After == nil:
			gone = append(gone, change.Before.ID)
		case change.Before == nil:
			newProfiles, newCustomers = append(newProfiles, *rows.profile), append(newCustomers, *rows.narrow)
		case rows.profile != nil:
			if profiles = append(profiles, *rows.profile); rows.narrow != nil {
				customers = append(customers, *rows.narrow)
			}
		}
	}
	for _, table := range []string{"goodfaith_profiles", "goodfaith_customers"} {
		if err := deleteIn(tx, table, "id", gone); err != nil {
			return err
		}
	}
	err := load(tx, newProfiles)
	if err == nil {
		err = load(tx, newCustomers)
	}
	if err == nil {
		err = upsert(tx, profiles)
	}
	if err == nil {
		err = upsert(tx, customers)
	}
	return err
}

// Customers loads those of some customers that exist.
func (v View) Customers(ids []string) (map[string]*models.Customer, error) {
	var found [][]byte
	err := v.eachOfCustomers("SELECT body FROM goodfaith_profiles WHERE id IN {keys}", ids, func(rows *sql.Rows) error {
		found = append(found, nil)
		return rows.Scan(&found[len(found)-1])
	})
	decoded, errs := make([]*models.Customer, len(found)), make([]error, len(found))
	background.InParallel(len(found), func(i int) { decoded[i], errs[i] = decode[models.Customer](found[i]) })
	if err := cmp.Or(err, cmp.Or(errs...)); err != nil {
		return nil, err
	}
	customers := make(map[string]*models.Customer, len(decoded))
	for _, customer := range decoded {
		customers[customer.ID] = customer
	}
	return customers, nil
}

// CustomersDue lists customers whose score time alone may have changed.
func (v View) CustomersDue(now time.Time, limit int) (ids []string, err error) {
	err = v.db.Model(&customerRow{}).Where("valid_until > 0 AND valid_until <= ?", now.Unix()).Limit(limit).Pluck("id", &ids).Error
	return ids, err
}

// CustomerIDs lists, in order, the customers above an id.
func (v View) CustomerIDs(after string, limit int) (ids []string, err error) {
	err = v.db.Model(&customerRow{}).Where("id > ?", after).Order("id").Limit(limit).Pluck("id", &ids).Error
	return ids, err
}

// SegmentCounts counts the customers in each segment, without card testers' emails.
func (v View) SegmentCounts() (map[models.Segment]int, error) {
	counts, err := countBySegment(v.db.Model(&customerRow{}))
	if err != nil {
		return nil, err
	}
	testers, err := countBySegment(v.cardTesters())
	for segment, count := range testers {
		counts[segment] -= count
	}
	return counts, err
}

func countBySegment(query *gorm.DB) (map[models.Segment]int, error) {
	var rows []struct {
		Segment   models.Segment
		Customers int
	}
	err := query.Select("segment, COUNT(*) AS customers").Group("segment").Scan(&rows).Error
	counts := map[models.Segment]int{}
	for _, row := range rows {
		counts[row.Segment] = row.Customers
	}
	return counts, err
}
