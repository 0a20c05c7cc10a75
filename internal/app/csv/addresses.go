package csv

import (
	"regexp"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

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

// addressColumns gives the way to a row's address, and the row at which they start. Under headings it takes the
// columns that are parts of one, in any order. With none it takes the whole row.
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
