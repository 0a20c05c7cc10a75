package csv

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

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
		for i, row := range head {
			if position := slices.IndexFunc(row.cells, func(cell string) bool { return strings.EqualFold(cell, strings.TrimSpace(source.Column)) }); position >= 0 {
				return position, i + 1, nil
			}
		}
		return 0, 0, models.Invalid("column", "is %.60q, but no heading in the first %d rows is", source.Column, headRows)
	case source.Column != "":
		if position = number - 1; !slices.ContainsFunc(rows, func(row tableRow) bool { return position >= 0 && row.cell(position) != "" }) {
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
	isToken := func(row tableRow) bool { return oneToken.MatchString(row.cell(position)) }
	if first := slices.IndexFunc(head, isToken); first == 1 && len(rows) > 2 && !slices.ContainsFunc(rows[1:], func(row tableRow) bool { return !isToken(row) }) {
		return position, first, nil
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
		return 0, models.Invalid("file", "has no email address in it; its first row is %.80q", strings.ToValidUTF8(strings.Join(rows[0].cells, ", "), "?"))
	case len(positions) > 1 && 2*counts[positions[1]] > counts[positions[0]]:
		return 0, models.Invalid("column", "is needed, since columns %d and %d could both be meant: give its heading or its number", min(positions[0], positions[1])+1, max(positions[0], positions[1])+1)
	}
	return positions[0], nil
}
