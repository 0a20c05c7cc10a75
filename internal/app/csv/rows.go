package csv

import (
	"fmt"
	"slices"
	"strings"
)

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
