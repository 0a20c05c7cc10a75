package csv

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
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
	Encoding string // needed only for a code page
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
	text, err := decode(source.Data, source.Encoding)
	if err != nil {
		return nil, err
	}
	rows, err := parseTable(text)
	if err == nil && len(rows) > mostRows {
		err = models.Errorf(models.CodeLimitExceeded, "file",
			"the list has %d rows, and the limit is %d", len(rows), mostRows)
	}
	return rows, err
}

// ReadColumn finds the values in a list.
func ReadColumn(source Source) (*Column, error) {
	rows, err := readTable(source)
	if err != nil {
		return nil, err
	}
	// Addresses pasted from a mail's To line come as one row.
	if source.Emails && len(rows) == 1 && source.Column == "" {
		rows = oneAddressARow(rows[0])
	}
	position, start, err := locate(rows, source)
	if err != nil {
		return nil, err
	}
	column, seen := &Column{}, map[string]bool{}
	width := usualWidth(rows, start)
	for i, row := range rows {
		value, problem := source.valueOf(row.cell(position))
		shown := excerpt(cmp.Or(row.cell(position), strings.Join(row.cells, ", ")))
		switch {
		case i < start:
			column.Skipped = append(column.Skipped, Rejection{row.line, shown, "taken for a title or a heading"})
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
			column.Rejected = append(column.Rejected, source.overflow(row, max(width, position+1))...)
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

func (s Source) valueOf(cell string) (value, problem string) {
	switch {
	case cell == "":
		return "", "this row has nothing in that column"
	case !utf8.ValidString(cell):
		return "", "it is not UTF-8: save the file as CSV UTF-8, or name its encoding, such as windows-1252"
	case strings.Contains(cell, "\n"):
		return "", "it runs over several lines: look for a quote that is not closed"
	case strings.ContainsFunc(cell, isGarbled):
		return "", "it has a character that is not text: save the file as CSV UTF-8, or name its encoding"
	case s.Emails && identity.EmailProblem(cmp.Or(emailIn(cell), cell)) != "":
		return "", identity.EmailProblem(cmp.Or(emailIn(cell), cell))
	case s.Emails && emailIn(cell) == "":
		return "", "it is not one email address"
	case s.Emails:
		return emailIn(cell), ""
	case len(cell) > automation.LongestEntry:
		return "", fmt.Sprintf("it is over %d characters", automation.LongestEntry)
	case identity.ListEntryProblem(automation.ListEntry(cell)) != "":
		return "", identity.ListEntryProblem(automation.ListEntry(cell))
	}
	return automation.ListEntry(cell), ""
}

// isGarbled finds what is left where this program, or one before it, has used the wrong encoding.
func isGarbled(r rune) bool { return r == utf8.RuneError || unicode.IsControl(r) }

func hasEmail(cell string) bool { return emailIn(cell) != "" }

var (
	wrappedEmail = regexp.MustCompile(`^(?:[^<>@]*<([^<>]*)>|(?i:mailto:)(.*)|="(.*)"|'(.*?)'?)$`)
	plainEmail   = regexp.MustCompile(`^[^<>,;:"()]+@[^<>,;:"()]+\.[^<>,;:"().]+$`)
)

// emailIn takes an address out of what mail programs and spreadsheets put around it.
func emailIn(cell string) string {
	const mostWrappers = 3 // as in 'Pat <mailto:pat@example.com>'
	for range mostWrappers {
		if parts := wrappedEmail.FindStringSubmatch(cell); parts != nil {
			cell = trimCell(strings.Join(parts[1:], ""))
		}
	}
	if email := identity.Email(cell); plainEmail.MatchString(email) && !wrappedEmail.MatchString(email) {
		return email
	}
	return ""
}

// Titles and headings are looked for in this many rows.
const headRows = 10

var usualHeading = regexp.MustCompile(`(?i)^((customer|billing)[ _]?)?(e-?mail([ _]?address)?|e-?mail[ _]?domain|domain|value|entry|code|coupon|countr(y|ie)|name|list)(e?s)?:?$`)

// locate finds the column that has the values, and the row at which they start.
func locate(rows table, source Source) (position, start int, err error) {
	head := rows[:min(len(rows), headRows)]
	if len(rows) == 0 {
		return 0, 0, models.Invalid("file", "has nothing in it")
	}
	number, notNumber := strconv.Atoi(source.Column)
	switch {
	case source.Column != "" && notNumber != nil:
		isNamed := func(cell string) bool { return strings.EqualFold(cell, strings.TrimSpace(source.Column)) }
		for i, row := range head {
			if position := slices.IndexFunc(row.cells, isNamed); position >= 0 {
				return position, i + 1, nil
			}
		}
		return 0, 0, models.Invalid("column",
			"is %.60q, but no heading in the first %d rows is", source.Column, headRows)
	case source.Column != "":
		position = number - 1
		if position < 0 || !slices.ContainsFunc(rows, func(row tableRow) bool { return row.cell(position) != "" }) {
			return 0, 0, models.Invalid("column", "is %d, but the list has nothing in that column", number)
		}
	default:
		if position, err = onlyColumn(rows, source.Emails); err != nil {
			return 0, 0, err
		}
	}
	for i, row := range head {
		if source.Emails && (strings.Contains(row.cell(position), "@") || oneToken.MatchString(row.cell(position))) {
			return position, i, nil
		}
		if !source.Emails && usualHeading.MatchString(row.cell(position)) {
			return position, i + 1, nil
		}
	}
	// Words above a list of nothing but domains or addresses are its title.
	isWords := func(row tableRow) bool { return !oneToken.MatchString(row.cell(position)) }
	if len(rows) > 2 && isWords(rows[0]) && !slices.ContainsFunc(rows[1:], isWords) {
		return position, 1, nil
	}
	return position, 0, nil
}

// oneToken matches what looks like a domain, an email or an IPv4 address, even a mistyped one.
var oneToken = regexp.MustCompile(`^[^\s.]+(\.[^\s.]+)*\.[^\s.]+$`)

// onlyColumn does not choose between two columns that could both be meant, since the wrong one blocks the wrong people.
func onlyColumn(rows table, emails bool) (int, error) {
	counts := map[int]int{}
	for _, row := range rows {
		for position, cell := range row.cells {
			if (emails && hasEmail(cell)) || (!emails && cell != "") {
				counts[position]++
			}
		}
	}
	positions := slices.SortedFunc(maps.Keys(counts), func(a, b int) int { return cmp.Or(counts[b]-counts[a], a-b) })
	switch {
	case len(positions) == 0:
		return 0, models.Invalid("file", "has no email address in it; its first row is %.80q",
			strings.ToValidUTF8(strings.Join(rows[0].cells, ", "), "?"))
	case len(positions) > 1 && 2*counts[positions[1]] > counts[positions[0]]:
		return 0, models.Invalid("column",
			"is needed, since columns %d and %d could both be meant: give its heading or its number",
			slices.Min(positions[:2])+1, slices.Max(positions[:2])+1)
	}
	return positions[0], nil
}

// oneAddressARow leaves out the cells with no @, which are names: "Doe, Pat <pat@example.com>".
func oneAddressARow(row tableRow) (rows table) {
	for _, cell := range row.cells {
		if strings.Contains(cell, "@") {
			rows = append(rows, tableRow{row.line, []string{cell}})
		}
	}
	if rows == nil {
		return table{row}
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
func (s Source) overflow(row tableRow, width int) (rejected []Rejection) {
	extra := slices.DeleteFunc(slices.Clone(row.cells[min(width, len(row.cells)):]), func(cell string) bool {
		return cell == "" || (s.Emails && !hasEmail(cell))
	})
	if len(extra) == 0 {
		return nil
	}
	const reason = "its row has more cells than the others: give each value its own row, in quotes if it has a " +
		"separator"
	return []Rejection{{row.line, excerpt(strings.Join(extra, ", ")), reason}}
}
