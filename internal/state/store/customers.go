package store

import (
	"bytes"
	"fmt"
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
	return append(values, r.ID, int64(r.Score), r.Segment, r.Blocked, r.Allowlisted, r.Flagged, r.Mailbox,
		int64(r.ReturnRisk), r.Bracketer, int64(r.Orders), int64(r.Links), r.ReturnRate, r.RefundValue, r.LastOrderAt,
		r.ValidUntil, r.Search, r.Signals, r.Concerns, r.Placeholder, int64(r.Unusualness), r.CardTester)
}

var largestSortedValue = decimal.New(1, 16)

func newCustomerRow(c *models.Customer) customerRow {
	stats, rating := c.Own.Stats, c.Rating()
	var codes strings.Builder
	for _, signal := range c.Signals() {
		codes.WriteString(" " + signal.Code)
	}
	row := customerRow{
		ID: c.ID, Score: rating.Score, Segment: string(rating.Segment), Mailbox: int64(c.Mailbox),
		Blocked: c.Blocked(), Allowlisted: c.Allowlisted(), Flagged: c.Flag != nil,
		ReturnRisk: c.Own.ReturnRisk.Score, Bracketer: c.Own.Bracketing.Confirmed,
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

// CustomerChange is a customer before and after a change. Before is nil for a new customer, After for a deleted one.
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
			newProfiles = append(newProfiles, *rows.profile)
			newCustomers = append(newCustomers, *rows.narrow)
		case rows.profile != nil:
			profiles = append(profiles, *rows.profile)
			if rows.narrow != nil {
				customers = append(customers, *rows.narrow)
			}
		}
	}
	for _, table := range []string{"goodfaith_profiles", "goodfaith_customers"} {
		if err := deleteIn(tx, table, "id", gone); err != nil {
			return err
		}
	}
	if err := load(tx, newProfiles); err != nil {
		return err
	}
	if err := load(tx, newCustomers); err != nil {
		return err
	}
	if err := upsert(tx, profiles); err != nil {
		return err
	}
	return upsert(tx, customers)
}

func (v View) Customer(id string) (*models.Customer, error) {
	customers, err := v.Customers([]string{id})
	return customers[id], err
}

// Customers loads customers by id, and leaves out those who do not exist.
func (v View) Customers(ids []string) (map[string]*models.Customer, error) {
	var found [][]byte
	err := v.eachOfCustomers("SELECT body FROM goodfaith_profiles WHERE id IN {keys}", ids, collect(&found))
	if err != nil {
		return nil, fmt.Errorf("load the customers: %w", err)
	}
	decoded, errs := make([]*models.Customer, len(found)), make([]error, len(found))
	background.InParallel(len(found), func(i int) { decoded[i], errs[i] = decode[models.Customer](found[i]) })
	customers := make(map[string]*models.Customer, len(decoded))
	for i, customer := range decoded {
		if errs[i] != nil {
			return nil, errs[i]
		}
		customers[customer.ID] = customer
	}
	return customers, nil
}

// CustomersDue lists the customers whose score may have changed through the passing of time.
func (v View) CustomersDue(now time.Time, limit int) ([]string, error) {
	query := v.db.Model(&customerRow{}).Where("valid_until > 0 AND valid_until <= ?", now.Unix())
	return pluck[string](query.Limit(limit), "id")
}

// CustomerIDs lists, in order, the customers above an id.
func (v View) CustomerIDs(after string, limit int) ([]string, error) {
	return pluck[string](v.db.Model(&customerRow{}).Where("id > ?", after).Order("id").Limit(limit), "id")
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

type CustomerFilter struct {
	Search             *string
	Segments           []models.Segment
	MinScore           *int
	MaxScore           *int
	Blocked            *bool
	Allowlisted        *bool
	Flagged            *bool
	MinReturnRisk      *int
	MinUnusualness     *int
	ConfirmedBracketer *bool
	Linked             *bool
	MinOrders          *int
	MinReturnRate      *float64
	Signals            []string // all of them
	Tags               []string // all of them
	Concerned          *bool
	Concerns           []string // any of them
	Placeholder        *bool
	CardTester         *bool // nil leaves card testers out, with the exceptions in whereCardTesters
	LastOrderFrom      *time.Time
	LastOrderBefore    *time.Time
}

// CustomerOrder is a way to sort customers, by its name in the API.
type CustomerOrder string

var customerSortings = map[CustomerOrder]sorting{
	"SCORE_ASC":         {"score", false},
	"SCORE_DESC":        {"score", true},
	"RETURN_RATE_DESC":  {"return_rate", true},
	"REFUND_VALUE_DESC": {"refund_value", true},
	"RETURN_RISK_DESC":  {"return_risk", true},
	"UNUSUALNESS_DESC":  {"unusualness", true},
	"LAST_ORDER_DESC":   {"last_order_at", true},
}

func (v View) filterCustomers(f CustomerFilter) *gorm.DB {
	query := whereCardTesters(v.db.Model(&customerRow{}), f)
	if f.Search != nil {
		query = v.searchCustomers(query, *f.Search)
	}
	if len(f.Segments) > 0 {
		query = query.Where("segment IN ?", f.Segments)
	}
	query = whereSet(whereSet(query, "score >= ?", f.MinScore), "score <= ?", f.MaxScore)
	query = whereFlag(whereFlag(query, "blocked", f.Blocked), "allowlisted", f.Allowlisted)
	query = whereSet(whereSet(query, "(links > 0) = ?", f.Linked), "orders >= ?", f.MinOrders)
	query = whereFlag(whereFlag(query, "flagged", f.Flagged), "bracketer", f.ConfirmedBracketer)
	query = whereSet(query, "return_risk >= ?", f.MinReturnRisk)
	query = whereSet(query, "unusualness >= ?", f.MinUnusualness)
	query = whereConcerns(whereFlag(query, "placeholder", f.Placeholder), f)
	if f.MinReturnRate != nil {
		query = query.Where("return_rate >= ?", storedRate(*f.MinReturnRate))
	}
	for _, code := range f.Signals {
		query = query.Where("signals LIKE ? ESCAPE '!'", containing(" "+code+" "))
	}
	for _, tag := range f.Tags {
		query = query.Where("id IN (SELECT customer_id FROM goodfaith_tags WHERE tag = ?)", tag)
	}
	return whereTime(query, "last_order_at", f.LastOrderFrom, f.LastOrderBefore)
}

// whereConcerns spells out "concerns > 0", since SQLite uses the partial index only for that exact condition.
func whereConcerns(query *gorm.DB, f CustomerFilter) *gorm.DB {
	if len(f.Concerns) > 0 {
		query = query.Where("concerns > 0 AND (concerns & ?) > 0", concernBits(f.Concerns))
	}
	switch {
	case f.Concerned == nil:
		return query
	case *f.Concerned:
		return query.Where("concerns > 0")
	}
	return query.Where("concerns = 0")
}

func (v View) searchCustomers(query *gorm.DB, text string) *gorm.DB {
	for word := range strings.FieldsSeq(identity.Fold(text)) {
		// SQLite ends a pattern at a NUL, which would match too much.
		pattern := containing(strings.ReplaceAll(word, "\x00", "\uFFFD"))
		switch {
		case !strings.ContainsAny(word, "0123456789") || strings.Contains(word, "@"):
			query = query.Where("search LIKE ? ESCAPE '!'", pattern)
		case strings.HasPrefix(word, "#"):
			query = v.whereNumbered(query, "customer_id", word)
		default:
			owners := v.numbered("customer_id", word, false)
			query = query.Where("search LIKE ? ESCAPE '!' OR id IN (SELECT * FROM (?) named)", pattern, owners)
		}
	}
	return query
}

// SearchCustomers lists the positions of customers, from after a position if one is given.
func (v View) SearchCustomers(
	f CustomerFilter, order CustomerOrder, after *Position[string], limit int,
) (found []Position[string], err error) {
	by := customerSortings[order]
	err = seek(v, v.filterCustomers(f), by, after).Select(by.column + " AS value, id").Limit(limit).Scan(&found).Error
	return found, err
}

func (v View) CountCustomers(f CustomerFilter) (int, error) { return count(v.filterCustomers(f)) }

// Ids are hashes, so the first of them are a fair sample.
const scoredSampled = 4000

// ReturnerSample counts scored customers, and those of them who are rated badly for their returns.
type ReturnerSample struct {
	Scored int
	Low    int // under CAUTION, with the signal RETURN_RATE
	Serial int
}

// SampleReturners counts among a bounded number of the scored customers.
func (v View) SampleReturners(settings models.Settings) (m ReturnerSample, err error) {
	const query = `SELECT COUNT(*), COALESCE(SUM(score < ? AND signals LIKE '% RETURN_RATE %'), 0),
			COALESCE(SUM(return_risk >= ?), 0)
		FROM (SELECT score, signals, return_risk FROM goodfaith_customers
			WHERE orders >= ? ORDER BY id LIMIT ?) sampled`
	row := v.db.Raw(query, settings.Segments.Caution, settings.ReturnRisk.SerialReturner, settings.MinimumOrders,
		scoredSampled).Row()
	err = row.Scan(&m.Scored, &m.Low, &m.Serial)
	return m, err
}

// Exceeds reports whether Low or Serial is over a percentage of the sample. It is false for a sample under 100.
func (m ReturnerSample) Exceeds(percent int) bool {
	const fewestScored = 100
	return m.Scored >= fewestScored && 100*max(m.Low, m.Serial) > percent*m.Scored
}

// CountUnscored counts the customers who are in NORMAL only because they have no score.
func (v View) CountUnscored(minimumOrders int) (int, error) {
	const tooFewOrders = "segment = ? AND (placeholder OR orders < ?)"
	total, err := count(v.db.Model(&customerRow{}).Where(tooFewOrders, models.SegmentNormal, minimumOrders))
	if err != nil {
		return 0, err
	}
	// Refused cash-on-delivery orders count towards the minimum too, and only the profile has their number.
	query := v.filterCustomers(CustomerFilter{Concerns: []string{string(models.ConcernRefusedParcels)}})
	ids, err := pluck[string](query.Where(tooFewOrders, models.SegmentNormal, minimumOrders), "id")
	if err != nil {
		return 0, err
	}
	refusers, err := v.Customers(ids)
	for _, customer := range refusers {
		if customer.Own.Scored {
			total--
		}
	}
	return total, err
}
