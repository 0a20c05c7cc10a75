package csv

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/models"
)

// addressColumns has the position of each part of an address. It is empty for a table without headings.
type addressColumns map[part]int

// bareNumber is the heading of a house number if it follows the street. Elsewhere it may count the rows.
var bareNumber = regexp.MustCompile(`^(number|no|nr|num|nummer|numero)$`)

// findAddressColumns also returns the row at which the addresses start.
func findAddressColumns(rows table) (columns addressColumns, start int, err error) {
	// A title such as "Blocked addresses" reads as a heading too, but names fewer parts than the real headings.
	at, most := -1, 0
	for i, row := range rows[:min(len(rows), headRows)] {
		if count := countPartHeadings(row); count > most {
			at, most = i, count
		}
	}
	if at < 0 {
		return nil, 0, nil
	}
	headings, columns := rows[at].cells, addressColumns{}
	for position, heading := range headings {
		held := partOf(heading)
		if position > 0 && partOf(headings[position-1]) == streetPart && bareNumber.MatchString(spelledOut(heading)) {
			held = houseNumberPart
		}
		if earlier, taken := columns[held]; taken {
			return nil, 0, models.Invalid("file",
				"has the columns %.60q and %.60q, which could both be meant: keep the columns of one address",
				headings[earlier], heading)
		}
		if held != noPart {
			columns[held] = position
		}
	}
	if len(headings) == 1 {
		return nil, at + 1, nil // the commas in an unquoted address have split it
	}
	return columns, at + 1, nil
}

// countPartHeadings returns 0 for a row that names no street column, or that is an address itself.
func countPartHeadings(row tableRow) (count int) {
	namesStreet := func(cell string) bool { return partOf(cell) == streetPart }
	if slices.ContainsFunc(row.cells, postcodeLike.MatchString) || !slices.ContainsFunc(row.cells, namesStreet) {
		return 0
	}
	for _, cell := range row.cells {
		if isHeading(cell) && partOf(cell) != noPart {
			count++
		}
	}
	return count
}

// postcodeLike finds the digits that an address has and a heading, such as "Line 2", does not.
var postcodeLike = regexp.MustCompile(`\d\d|\d\pL`)

// parse joins the columns that are parts of an address, or without headings the whole row.
func (c addressColumns) parse(parser blocks.Parser, row tableRow) (blocks.Value, error) {
	if len(c) == 0 {
		return parser.Parse(models.BlockAddress, joinFilled(row.cells))
	}
	parts := make([]string, noPart)
	for held, position := range c {
		parts[held] = row.cell(position)
	}
	if parts[streetPart] == "" && parts[secondLinePart] == "" {
		return blocks.Value{}, errors.New("it has no street, so it would block nothing")
	}
	number := wholeNumber.ReplaceAllString(parts[houseNumberPart], "$1")
	if reformatted.MatchString(number) {
		return blocks.Value{},
			errors.New("a spreadsheet has changed its house number: format the column as text, and enter it again")
	}
	return parser.ParseAddress(joinFilled(parts[:houseNumberPart]), number)
}

var (
	wholeNumber = regexp.MustCompile(`^(\d+)[.,]0+$`)
	// reformatted finds an exponent, an error such as #N/A, and the date that a spreadsheet makes of "3-5".
	reformatted = regexp.MustCompile(`(?i)\d[.,]\d+e[+-]?\d|^\de\+|^#\pL[\pL/]|^\d\d?-\pL{3}$|[-/.]\d+[-/.]\d{4}$`)
)

func joinFilled(cells []string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" }), ", ")
}
