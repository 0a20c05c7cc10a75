package csv

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// BlockImport is a list of values of one kind to block.
type BlockImport struct {
	Source
	Kind   models.BlockKind
	Parser blocks.Parser
	Terms  ledger.Terms
	DryRun bool
}

// Run blocks the values, in one transaction.
func (i BlockImport) Run(ctx context.Context, l *ledger.Ledger) (*Report, error) {
	values, report, err := i.read()
	if err != nil {
		return nil, err
	}
	i.Terms.Reason = cmp.Or(i.Terms.Reason, "Imported from a list.")
	err = update(ctx, l, i.DryRun, func(c *ledger.Change) (err error) {
		report.Added, err = c.ImportBlocks(values, i.Terms)
		return err
	})
	if err != nil {
		return nil, err
	}
	report.Unchanged += len(values) - report.Added
	return report, nil
}

func (i BlockImport) read() (values []blocks.Value, report *Report, err error) {
	rows, err := readTable(i.Source)
	if err != nil {
		return nil, nil, err
	}
	if len(rows) == 1 && i.Column == "" && i.Kind != models.BlockAddress && !i.onlyHeads(rows[0]) {
		rows = oneCellARow(rows[0])
	}
	layout, err := i.layoutOf(rows)
	if err != nil {
		return nil, nil, err
	}
	report = &Report{AssumedEncoding: i.assumedEncoding()}
	for _, row := range rows[:layout.start] {
		report.Skipped = append(report.Skipped, skipped(row))
	}
	seen := map[models.Fingerprint]bool{}
	for _, row := range rows[layout.start:] {
		switch value, err := layout.parse(row); {
		case err != nil:
			report.Rejected = append(report.Rejected, Rejection{row.line, layout.shown(row), err.Error()})
		case seen[value.Fingerprint]:
			report.Unchanged++
		default:
			seen[value.Fingerprint] = true
			values = append(values, value)
		}
		if layout.width > 0 {
			report.Rejected = append(report.Rejected, overflow(row, layout.width, i.isValue)...)
		}
	}
	return values, report, nil
}

// blockLayout says where a table has its values.
type blockLayout struct {
	position int // the column, if a value is in one cell
	start    int // the first row after the heading
	width    int // the usual number of cells, or 0 if a value takes several cells
	parse    func(tableRow) (blocks.Value, error)
}

// shown returns a row's value for the report, or the whole row if no one cell has the value.
func (l blockLayout) shown(row tableRow) string {
	if cell := row.cell(l.position); l.width > 0 && cell != "" {
		return excerpt(cell)
	}
	return row.excerpt()
}

func (i BlockImport) layoutOf(rows table) (blockLayout, error) {
	if i.Column == "" && i.Kind == models.BlockAddress {
		columns, start, err := findAddressColumns(rows)
		parse := func(row tableRow) (blocks.Value, error) { return columns.parse(i.Parser, row) }
		return blockLayout{start: start, parse: parse}, err
	}
	position, start, err := i.column(rows)
	if err != nil {
		return blockLayout{}, err
	}
	if start == 0 {
		start = startOfValues(rows, position, i.isValue)
	}
	parse := func(row tableRow) (blocks.Value, error) { return i.Parser.Parse(i.Kind, row.cell(position)) }
	return blockLayout{position, start, max(usualWidth(rows, start), position+1), parse}, nil
}

// isValue tells the column of values from the others. Any word parses as a card's fingerprint, so a short one such as
// "fraud" does not count.
func (i BlockImport) isValue(cell string) bool {
	const shortestFingerprint = 12
	_, err := i.Parser.Parse(i.Kind, cell)
	return err == nil && (i.Kind != models.BlockPayment || len(cell) >= shortestFingerprint || hasEmail(cell))
}

// onlyHeads reports whether a row has a heading and no value.
func (i BlockImport) onlyHeads(row tableRow) bool {
	isValue := func(cell string) bool { return i.isValue(cell) && !isHeading(cell) }
	return slices.ContainsFunc(row.cells, isHeading) && !slices.ContainsFunc(row.cells, isValue)
}

// column finds, unless it is named, the one column whose cells are values of the kind. See namedColumn for start.
func (i BlockImport) column(rows table) (position, start int, err error) {
	if i.Column != "" {
		return namedColumn(rows, i.Column)
	}
	const sampled = 100
	var sample table
	for _, row := range rows[:min(len(rows), sampled)] {
		sample = append(sample, tableRow{row.line, row.cells[:min(len(row.cells), sampled)]})
	}
	position, err = onlyColumn(sample, i.isValue)
	return max(position, 0), 0, err // if no column has a value, each row is reported with its fault
}

func writeBlocks(s *sheet, view store.View, now time.Time) error {
	s.row("Kind", "Value", "Customer", "Until", "Blocked", "By", "Reason")
	for before := int64(0); ; {
		found, err := view.Blocks(store.BlockFilter{}, now, before, rowsPerQuery)
		if err != nil || len(found) == 0 {
			return err
		}
		ids := make([]string, len(found))
		for i, block := range found {
			ids[i], before = block.CustomerID, block.ID
		}
		customers, err := view.Customers(ids)
		if err != nil {
			return err
		}
		for _, block := range found {
			customer, decision := cmp.Or(customers[block.CustomerID], &models.Customer{}), block.Decision
			s.row(block.Kind, block.Text, customer.Email, block.Until, decision.At, decision.By, decision.Reason)
		}
		if err := s.flush(); err != nil {
			return err
		}
	}
}
