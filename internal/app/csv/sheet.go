package csv

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

// sheet writes cells as Excel wants them.
type sheet struct {
	csv  *csv.Writer
	zone *time.Location
}

// newSheet begins with a byte-order mark, without which Excel reads accents in a legacy code page.
func newSheet(to io.Writer, zone *time.Location, semicolons bool) (*sheet, error) {
	s := &sheet{csv.NewWriter(to), zone}
	if s.csv.UseCRLF = true; semicolons {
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
