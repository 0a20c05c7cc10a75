// Package csv writes CSV for spreadsheets, and reads lists as people save them.
package csv

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const rowsPerQuery = 500

// Names are the exports.
var Names = []string{"customers", "flagged", "serial-returners", "holds", "blocks"}

type Request struct {
	Name   string
	Filter string // a CustomerFilter as JSON, for all but holds
	Month  string // such as 2026-11, for holds; this month if empty
	// Semicolons also has decimal commas written, as Excel expects them in much of Europe.
	Semicolons bool
}

// Prepare checks a request, and returns the function that streams it.
func Prepare(view store.View, request Request, now time.Time) (func(io.Writer) error, error) {
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return nil, err
	}
	filter, err := parseFilter(request.Filter)
	if err != nil {
		return nil, err
	}
	if isHolds := request.Name == "holds"; (isHolds || request.Name == "blocks") && request.Filter != "" {
		return nil, models.Invalid("filter", "picks customers, and does not go with the export of %s", request.Name)
	} else if !isHolds && request.Month != "" {
		return nil, models.Invalid("month", "goes only with the export of holds")
	}
	zone, order := scorer.Shop().Location(), store.CustomerOrder("SCORE_ASC")
	rows := func(s *sheet) error { return writeCustomers(s, view, scorer, filter, order) }
	switch request.Name {
	case "customers":
	case "flagged":
		filter.Flagged = new(true)
	case "serial-returners":
		filter.MinReturnRisk, order = new(scorer.Settings().ReturnRisk.SerialReturner), "RETURN_RISK_DESC"
	case "blocks":
		rows = func(s *sheet) error { return writeBlocks(s, view, now) }
	case "holds":
		start, err := time.ParseInLocation("2006-01", cmp.Or(request.Month, now.In(zone).Format("2006-01")), zone)
		if err != nil {
			return nil, models.Invalid("month", "must be like 2026-11, not %.20q", request.Month)
		}
		rows = func(s *sheet) error {
			return writeHolds(s, view,
				store.HoldFilter{CreatedFrom: &start, CreatedBefore: new(start.AddDate(0, 1, 0))})
		}
	default:
		return nil, models.Errorf(models.CodeNotFound, "name", "the exports are %s", strings.Join(Names, ", "))
	}
	return func(to io.Writer) error {
		s, err := newSheet(to, zone, request.Semicolons)
		if err != nil {
			return err
		}
		if err := rows(s); err != nil {
			return err
		}
		return s.flush()
	}, nil
}

func parseFilter(text string) (filter store.CustomerFilter, err error) {
	decoder := json.NewDecoder(strings.NewReader(cmp.Or(text, "{}")))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&filter); err != nil {
		return filter, models.Invalid("filter", `is not a CustomerFilter in JSON, such as {"segments": ["RISK"]}: %v`,
			err)
	}
	return ledger.CheckFilter(filter)
}

// comparedItems returns how many items a customer returned, and how many would be usual, which is blank if not known.
func comparedItems(own models.Assessment) (returned, usual any) {
	if !own.Unusual.Known() {
		return own.Stats.UnitsReturned, ""
	}
	return decimal.NewFromFloat(own.Unusual.Returned), decimal.NewFromFloat(own.Unusual.Usual)
}

func writeCustomers(
	s *sheet, view store.View, scorer *engine.Scorer, filter store.CustomerFilter, order store.CustomerOrder,
) error {
	s.row("Email", "Name", "Score", "Segment", "Return risk", "Tier", "Orders", "Returns", "Return rate %",
		"Order value", "Refund value", "Disputes", "Linked accounts", "Blocked", "Allowlisted", "Flagged", "Tags",
		"Last order", "Signals", "Customer id", "Items", "Items returned", "Usual items returned", "Unusualness",
		"Worth", "Standing", "Concerns")
	for after := (*store.Position[string])(nil); ; {
		found, err := view.SearchCustomers(filter, order, after, rowsPerQuery)
		if err != nil || len(found) == 0 {
			return err
		}
		ids := make([]string, len(found))
		for i, position := range found {
			ids[i], after = position.ID, &position
		}
		customers, err := view.Customers(ids)
		if err != nil {
			return err
		}
		tags, err := view.TagsOf(ids)
		if err != nil {
			return err
		}
		for _, id := range ids {
			if c := customers[id]; c != nil {
				var signals []string
				for _, signal := range c.Signals() {
					signals = append(signals, fmt.Sprintf("%s (%+d)", signal.Reason, signal.Points))
				}
				stats, risk := c.Own.Stats, c.Own.ReturnRisk
				returned, usual := comparedItems(c.Own)
				s.row(c.Email, c.Name, c.Rating().Score, c.Rating().Segment, risk.Score, risk.Tier, stats.Orders,
					stats.RefundedOrders, decimal.NewFromFloat(stats.ReturnRate()), stats.OrderValue, stats.RefundValue,
					stats.Disputes(), c.Neighbours.Linked, c.Blocked(), c.Allowlisted(), c.Flag != nil,
					strings.Join(tags[id], ", "), stats.LastOrderAt, strings.Join(signals, ". "), "id "+id,
					stats.UnitsBought, returned, usual, c.Own.Unusual.Unusualness, scorer.WorthOf(stats).Amount,
					explain.Standing(c), strings.Join(explain.ConcernLabels(c), ", "))
			}
		}
		if err := s.flush(); err != nil {
			return err
		}
	}
}

func writeHolds(s *sheet, view store.View, filter store.HoldFilter) error {
	s.row("Order", "Email", "Name", "Value", "Status", "Reason", "Queued", "Closed", "Decided by", "Why",
		"In the shop", "Order number")
	for before := int64(0); ; {
		holds, err := view.Holds(filter, before, rowsPerQuery)
		if err != nil || len(holds) == 0 {
			return err
		}
		ids, orderIDs := make([]string, len(holds)), make([]int64, len(holds))
		for i, hold := range holds {
			ids[i], orderIDs[i], before = hold.CustomerID, hold.OrderID, hold.ID
		}
		orders, err := view.Orders(orderIDs)
		if err != nil {
			return err
		}
		customers, err := view.Customers(ids)
		if err != nil {
			return err
		}
		for _, hold := range holds {
			customer := cmp.Or(customers[hold.CustomerID], &models.Customer{})
			decision := cmp.Or(hold.Decision, &models.Decision{})
			order := cmp.Or(orders[hold.OrderID], &models.Order{ID: hold.OrderID})
			s.row(hold.OrderID, customer.Email, customer.Name, hold.Value, hold.Status, hold.Reason, hold.CreatedAt,
				hold.ClosedAt, decision.By, decision.Reason, hold.Detail, order.Number())
		}
		if err := s.flush(); err != nil {
			return err
		}
	}
}

// sheet writes cells as Excel wants them.
type sheet struct {
	csv  *csv.Writer
	zone *time.Location
}

// newSheet begins with a byte-order mark, without which Excel reads accents in a legacy code page.
func newSheet(to io.Writer, zone *time.Location, semicolons bool) (*sheet, error) {
	s := &sheet{csv.NewWriter(to), zone}
	s.csv.UseCRLF = true
	if semicolons {
		s.csv.Comma = ';'
	}
	_, err := io.WriteString(to, "\uFEFF")
	return s, err
}

func (s *sheet) row(values ...any) {
	cells := make([]string, len(values))
	for i, value := range values {
		cells[i] = s.cell(value)
	}
	_ = s.csv.Write(cells) // flush reports it
}

func (s *sheet) flush() error {
	s.csv.Flush()
	return s.csv.Error()
}

// formulaStart finds where a spreadsheet could begin a formula: at the start of a cell, and after anything that it
// takes for a separator when it opens the file with another one than ours.
var formulaStart = regexp.MustCompile(`(^|[,;\t\r\n])([\s\p{Z}"]*[=+\-@＝＋－＠])`)

func (s *sheet) cell(value any) string {
	switch value := value.(type) {
	case bool:
		return map[bool]string{true: "yes", false: "no"}[value]
	case time.Time:
		if value.IsZero() {
			return ""
		}
		return value.In(s.zone).Format(time.DateTime)
	case *decimal.Decimal:
		if value == nil {
			return ""
		}
		return s.cell(*value)
	case decimal.Decimal:
		if s.csv.Comma == ';' {
			return strings.Replace(value.StringFixed(2), ".", ",", 1)
		}
		return value.StringFixed(2)
	}
	return formulaStart.ReplaceAllString(fmt.Sprint(value), "$1'$2")
}
