package csv

import (
	"cmp"
	"fmt"
	"regexp"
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

// Rejection is a row that was not taken.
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
		err = models.Errorf(models.CodeLimitExceeded, "file", "the list has %d rows, and the limit is %d", len(rows), mostRows)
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
			column.Values, column.Lines, seen[value] = append(column.Values, value), append(column.Lines, row.line), true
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
