package csv

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The limits on a list.
const (
	LargestFile = 16 << 20
	mostRows    = 100_000
)

// Source is a list as somebody has saved or pasted it.
type Source struct {
	Data     []byte
	Encoding string // needed only for a code page other than Windows-1252
	Column   string // a heading, or a number from 1; needed only if the right one cannot be told
	Emails   bool
}

type Rejection struct {
	Line          int
	Value, Reason string
}

// Column is what was read from a list.
type Column struct {
	Values   []string // in lower case, each once
	Lines    []int    // of each value
	Repeats  int
	Rejected []Rejection
	// Skipped has the rows above the first value that were taken for a title or a heading.
	Skipped []Rejection
}

func readTable(source Source) (table, error) {
	if len(source.Data) > LargestFile {
		return nil, models.Errorf(models.CodeLimitExceeded, "file", "the file is over %d MiB", LargestFile>>20)
	}
	text, err := decode(source.Data, cmp.Or(source.Encoding, source.assumedEncoding()))
	if err != nil {
		return nil, err
	}
	rows, err := parseTable(text)
	switch {
	case err != nil:
		return nil, err
	case len(rows) == 0:
		return nil, models.Invalid("file", "has nothing in it")
	case len(rows) > mostRows:
		return nil, models.Errorf(models.CodeLimitExceeded, "file",
			"the list has %d rows, and the limit is %d", len(rows), mostRows)
	}
	return rows, nil
}

// ReadColumn finds the values in a list.
func ReadColumn(source Source) (*Column, error) {
	rows, err := readTable(source)
	if err != nil {
		return nil, err
	}
	if len(rows) == 1 && source.Column == "" {
		rows = source.splitLine(rows[0])
	}
	position, start, err := locate(rows, source)
	if err != nil {
		return nil, err
	}
	column, seen := &Column{}, map[string]bool{}
	width := usualWidth(rows, start)
	for i, row := range rows {
		value, problem := source.valueOf(row.cell(position))
		shown := cmp.Or(excerpt(row.cell(position)), row.excerpt())
		switch {
		case i < start:
			column.Skipped = append(column.Skipped, skipped(row))
		case problem != "":
			column.Rejected = append(column.Rejected, Rejection{row.line, shown, problem})
		case seen[value]:
			column.Repeats++
		default:
			seen[value] = true
			column.Values = append(column.Values, value)
			column.Lines = append(column.Lines, row.line)
		}
		if i >= start {
			column.Rejected = append(column.Rejected, overflow(row, max(width, position+1), source.isValue)...)
		}
	}
	return column, nil
}

func (r tableRow) cell(position int) string {
	if position < len(r.cells) {
		return r.cells[position]
	}
	return ""
}

func (r tableRow) excerpt() string { return excerpt(joinFilled(r.cells)) }

func skipped(row tableRow) Rejection {
	return Rejection{row.line, row.excerpt(), "taken for a title or a heading"}
}

func (s Source) valueOf(cell string) (value, problem string) {
	switch {
	case cell == "":
		return "", "this row has nothing in that column"
	case !utf8.ValidString(cell):
		return "", "it is not UTF-8: save the file as CSV UTF-8, or name its encoding, such as windows-1250"
	case strings.Contains(cell, "\n"):
		return "", "it runs over several lines: look for a quote that is not closed"
	case strings.ContainsFunc(cell, isGarbled):
		return "", "it has a character that is not text: save the file as CSV UTF-8, or name its encoding"
	case s.Emails && identity.EmailProblem(cmp.Or(identity.EmailIn(cell), cell)) != "":
		return "", identity.EmailProblem(cmp.Or(identity.EmailIn(cell), cell))
	case s.Emails && identity.EmailIn(cell) == "":
		return "", "it is not one email address"
	case s.Emails:
		return identity.EmailIn(cell), ""
	case len(cell) > automation.LongestEntry:
		return "", fmt.Sprintf("it is over %d characters", automation.LongestEntry)
	case identity.ListEntryProblem(automation.ListEntry(cell)) != "":
		return "", identity.ListEntryProblem(automation.ListEntry(cell))
	}
	return automation.ListEntry(cell), ""
}

// isGarbled finds what is left where this program, or one before it, has used the wrong encoding.
func isGarbled(r rune) bool { return r == utf8.RuneError || unicode.IsControl(r) }

func hasEmail(cell string) bool { return identity.EmailIn(cell) != "" }

func (s Source) isValue(cell string) bool { return cell != "" && (!s.Emails || hasEmail(cell)) }

// locate finds the column that has the values, and the row at which they start.
func locate(rows table, source Source) (position, start int, err error) {
	if source.Column != "" {
		position, start, err = namedColumn(rows, source.Column)
	} else {
		position, err = onlyColumn(rows, source.isValue)
	}
	switch {
	case err != nil || start > 0:
		return position, start, err
	case position < 0:
		return 0, 0, models.Invalid("file", "has no email address in it; its first row is %.80q", rows[0].excerpt())
	case source.Emails:
		return position, startOfValues(rows, position, hasEmail), nil
	}
	return position, startOfEntries(rows, position), nil
}

// namedColumn finds a column by its number or its heading. start is the row after that heading, and 0 for a number.
func namedColumn(rows table, name string) (position, start int, err error) {
	name = strings.TrimSpace(name)
	if number, err := strconv.Atoi(name); err == nil {
		if number < 1 || !slices.ContainsFunc(rows, func(row tableRow) bool { return row.cell(number-1) != "" }) {
			return 0, 0, models.Invalid("column", "is %d, but the list has nothing in that column", number)
		}
		return number - 1, 0, nil
	}
	isNamed := func(cell string) bool { return strings.EqualFold(cell, name) }
	for i, row := range rows[:min(len(rows), headRows)] {
		if position := slices.IndexFunc(row.cells, isNamed); position >= 0 {
			return position, i + 1, nil
		}
	}
	return 0, 0, models.Invalid("column", "is %.60q, but no heading in the first %d rows is", name, headRows)
}

// onlyColumn returns the column that has the values, or -1 if there are none. It does not choose between two columns
// that could both be meant, since the wrong one blocks the wrong people.
func onlyColumn(rows table, isValue func(string) bool) (int, error) {
	counts := map[int]int{}
	for _, row := range rows {
		for position, cell := range row.cells {
			if isValue(cell) {
				counts[position]++
			}
		}
	}
	positions := slices.SortedFunc(maps.Keys(counts), func(a, b int) int { return cmp.Or(counts[b]-counts[a], a-b) })
	switch {
	case len(positions) == 0:
		return -1, nil
	case len(positions) > 1 && 2*counts[positions[1]] > counts[positions[0]]:
		return 0, models.Invalid("column",
			"is needed, since columns %d and %d could both be meant: give its heading or its number",
			slices.Min(positions[:2])+1, slices.Max(positions[:2])+1)
	}
	return positions[0], nil
}

// splitLine gives each value its own row, for a list that was pasted on one line, such as a mail's To line.
func (s Source) splitLine(line tableRow) table {
	rows := oneCellARow(line)
	if slices.ContainsFunc(line.cells, hasEmail) {
		// A cell with no @ is part of a name: "Doe, Pat <pat@example.com>".
		isName := func(row tableRow) bool { return !strings.Contains(row.cell(0), "@") }
		if s.Emails || strings.Contains(joinFilled(line.cells), "<") {
			return slices.DeleteFunc(rows, isName)
		}
	}
	if s.Emails || !slices.ContainsFunc(rows, func(row tableRow) bool { return !isHeading(row.cell(0)) }) {
		return table{line}
	}
	return rows
}

func oneCellARow(row tableRow) (rows table) {
	for _, cell := range row.cells {
		if cell != "" {
			rows = append(rows, tableRow{row.line, []string{cell}})
		}
	}
	return rows
}

func excerpt(text string) string { return strings.ToValidUTF8(fmt.Sprintf("%.200s", text), "?") }

// usualWidth is the number of cells in the heading, or in most rows if that is more.
func usualWidth(rows table, start int) int {
	widths := make([]int, len(rows))
	for i, row := range rows {
		widths[i] = len(row.cells)
	}
	heading := 0
	if start > 0 {
		heading = widths[start-1]
	}
	slices.Sort(widths)
	return max(heading, widths[(len(widths)-1)/2])
}

// overflow reports what a row has beyond the table's columns, which may be a second value or the rest of the first.
func overflow(row tableRow, width int, isValue func(string) bool) []Rejection {
	extra := slices.DeleteFunc(slices.Clone(row.cells[min(width, len(row.cells)):]), func(cell string) bool {
		return !isValue(cell)
	})
	if len(extra) == 0 {
		return nil
	}
	const reason = "its row has more cells than the others: give each value its own row, in quotes if it has a " +
		"separator"
	return []Rejection{{row.line, excerpt(strings.Join(extra, ", ")), reason}}
}
