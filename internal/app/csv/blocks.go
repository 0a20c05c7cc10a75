package csv

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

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
	if len(rows) == 0 {
		return nil, nil, models.Invalid("file", "has nothing in it")
	}
	if len(rows) == 1 && i.Column == "" && i.Kind != models.BlockAddress {
		rows = oneCellARow(rows[0])
	}
	textOf, start, err := i.pick(rows)
	if err != nil {
		return nil, nil, err
	}
	report = &Report{}
	seen := map[models.Fingerprint]bool{}
	for n, row := range rows {
		text := textOf(row)
		value, err := i.Parser.Parse(i.Kind, text)
		shown := excerpt(cmp.Or(text, strings.Join(row.cells, ", ")))
		switch {
		case n < start, n == len(report.Skipped) && n < min(headRows, len(rows)-1) && isHeading(text):
			report.Skipped = append(report.Skipped, Rejection{row.line, shown, "taken for a title or a heading"})
		case err != nil:
			report.Rejected = append(report.Rejected, Rejection{row.line, shown, err.Error()})
		case seen[value.Fingerprint]:
			report.Unchanged++
		default:
			seen[value.Fingerprint] = true
			values = append(values, value)
		}
	}
	return values, report, nil
}

func oneCellARow(row tableRow) (rows table) {
	for _, cell := range row.cells {
		if cell != "" {
			rows = append(rows, tableRow{row.line, []string{cell}})
		}
	}
	return rows
}

// isHeading is true of plain words. Every value that can be blocked has a digit or a dot, bar a rare fingerprint.
func isHeading(text string) bool {
	return !strings.ContainsFunc(lineHeading.ReplaceAllString(text, ""), func(r rune) bool {
		return unicode.IsDigit(r) || r == '.'
	})
}

var lineHeading = regexp.MustCompile(`(?i)(address|street|line)[ _]?[12]\b`)

// pick returns a function that reads a row's value, and the number of rows that are known to precede the values.
func (i BlockImport) pick(rows table) (func(tableRow) string, int, error) {
	if i.Column == "" && i.Kind == models.BlockAddress {
		return addressColumns(rows)
	}
	position, err := i.column(rows)
	return func(row tableRow) string { return row.cell(position) }, 0, err
}

// column finds, unless it is named, the one column whose cells are values of the kind.
func (i BlockImport) column(rows table) (int, error) {
	if i.Column != "" {
		position, _, err := locate(rows, i.Source)
		return position, err
	}
	const sampled = 100
	var sample table
	for _, row := range rows[:min(len(rows), sampled)] {
		cells := slices.Clone(row.cells[:min(len(row.cells), sampled)])
		for position, cell := range cells {
			if _, err := i.Parser.Parse(i.Kind, cell); err != nil {
				cells[position] = ""
			}
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			sample = append(sample, tableRow{row.line, cells})
		}
	}
	if len(sample) == 0 {
		return 0, nil // each row is then reported with its fault
	}
	return onlyColumn(sample, false)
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

// The parts of an address, in the order in which it is written.
const (
	streetPart = iota
	secondLinePart
	townPart
	postcodePart
	countryPart
	noPart
)

// partHeadings is tried in order, since "Address line 2" and "Address: city" are not the street.
var partHeadings = []struct {
	part    int
	heading *regexp.Regexp
}{
	{noPart, regexp.MustCompile(`(?i)mail\b|\b(ip|id|state|province|county|type)\b`)},
	{secondLinePart, regexp.MustCompile(`(?i)(address|street|line) ?2|\b(apt|apartment|flat|unit|suite)\b`)},
	{countryPart, regexp.MustCompile(`(?i)country`)},
	{postcodePart, regexp.MustCompile(`(?i)post(al)? ?code|zip`)},
	{townPart, regexp.MustCompile(`(?i)city|town`)},
	{streetPart, regexp.MustCompile(`(?i)address|street|\bline ?1|^value$`)},
}

func partOf(heading string) int {
	for _, known := range partHeadings {
		if known.heading.MatchString(strings.ReplaceAll(heading, "_", " ")) {
			return known.part
		}
	}
	return noPart
}

// addressColumns returns a function that reads a row's address, and the first row with one. Under headings it joins the
// columns that are parts of an address, in any order. Without headings it joins the whole row.
func addressColumns(rows table) (textOf func(tableRow) string, start int, err error) {
	at := slices.IndexFunc(rows[:min(len(rows), headRows)], headsAddresses)
	if at < 0 {
		return func(row tableRow) string { return joinFilled(row.cells) }, 0, nil
	}
	headings, positions := rows[at].cells, map[int]int{}
	for position, heading := range headings {
		part := partOf(heading)
		if earlier, taken := positions[part]; taken && part != noPart {
			return nil, 0, models.Invalid("file",
				"has the columns %.60q and %.60q, which could both be meant: keep the columns of one address",
				headings[earlier], heading)
		}
		positions[part] = position
	}
	delete(positions, noPart)
	return func(row tableRow) string {
		parts := make([]string, noPart)
		for part, position := range positions {
			parts[part] = row.cell(position)
		}
		return joinFilled(parts)
	}, at + 1, nil
}

func headsAddresses(row tableRow) bool {
	isStreet := func(heading string) bool { return partOf(heading) == streetPart }
	return len(row.cells) > 1 && isHeading(strings.Join(row.cells, " ")) && slices.ContainsFunc(row.cells, isStreet)
}

func joinFilled(cells []string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" }), ", ")
}
