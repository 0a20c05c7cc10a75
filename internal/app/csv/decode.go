package csv

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	textunicode "golang.org/x/text/encoding/unicode"

	"github.com/goodfaith-dev/goodfaith/models"
)

// notWestern finds what the text of another code page, or of UTF-16, turns into when it is read as Windows-1252: odd
// symbols, letters that stand for the Mac's umlauts, and whole words of accented letters.
var notWestern = regexp.MustCompile(`[^\x01-\x7F\x{A0}À-ÿŒœ€£§©®™°ºª´·«»‘’‚“”„–—…•]|\pL[‘‚„]|[^\x00-\x7F]{4}`)

// assumedEncoding returns windows-1252, in which Excel saves CSV in the Americas and western Europe, if that is the
// only likely reading of the file. Otherwise it returns "".
func (s Source) assumedEncoding() string {
	isUTF8 := func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError }
	if s.Encoding != "" || utf8.Valid(s.Data) || bytes.ContainsFunc(s.Data, isUTF8) {
		return ""
	}
	if text, err := charmap.Windows1252.NewDecoder().Bytes(s.Data); err != nil || notWestern.Match(text) {
		return ""
	}
	return "windows-1252"
}

// decode goes by a byte-order mark, else by the encoding that was named.
func decode(data []byte, encodingName string) (string, error) {
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")), bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return "", models.Invalid("file", "is a spreadsheet's own file: save it as CSV UTF-8, or paste the column")
	case bytes.HasPrefix(data, []byte("\xFF\xFE\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xFE\xFF")):
		return "", models.Invalid("file", "is UTF-32: save it as CSV UTF-8")
	case bytes.HasPrefix(data, []byte("\xEF\xBB\xBF")):
		encodingName = "utf-8"
	case bytes.HasPrefix(data, []byte("\xFF\xFE")), encodingName == "" && len(data) > 1 && data[0] != 0 && data[1] == 0:
		encodingName = "utf-16le"
	case bytes.HasPrefix(data, []byte("\xFE\xFF")), encodingName == "" && len(data) > 1 && data[0] == 0 && data[1] != 0:
		encodingName = "utf-16be"
	}
	named, err := htmlindex.Get(cmp.Or(encodingName, "utf-8"))
	if err != nil {
		return "", models.Invalid("encoding", "%.40q is not known: write it like windows-1252 or utf-16", encodingName)
	}
	if named != textunicode.UTF8 {
		data, err = named.NewDecoder().Bytes(data)
	}
	text := strings.NewReplacer("\uFEFF", "", "\r\n", "\n", "\r", "\n", "\x1A", "").Replace(string(data))
	return codeFence.ReplaceAllString(text, ""), err
}

// codeFence is what a chat or a wiki puts around a list.
var codeFence = regexp.MustCompile("(?m)^```\\w*$")

// table is the rows that have anything in them.
type table []tableRow

type tableRow struct {
	line  int
	cells []string
}

var declaredSeparator = regexp.MustCompile(`^"?sep=(.)"?\n`)

func parseTable(text string) (table, error) {
	separator := guessSeparator(text)
	if declared := declaredSeparator.FindStringSubmatch(text); declared != nil {
		separator, text = []rune(declared[1])[0], text[len(declared[0])-1:]
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t'
	var rows table
	for {
		cells, err := reader.Read()
		if err == io.EOF {
			return rows, nil
		}
		if err != nil {
			return nil, models.Invalid("file", "is not CSV: %v", err)
		}
		line, _ := reader.FieldPos(0)
		for i, cell := range cells {
			cells[i] = trimCell(cell)
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			rows = append(rows, tableRow{line, cells})
		}
	}
}

func trimCell(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

var quotedText = regexp.MustCompile(`"[^"\n]*"`)

// guessSeparator picks the separator that most of the first lines have outside quotes. Commas lose a tie, since they
// also occur in text.
func guessSeparator(text string) rune {
	lines := strings.Split(quotedText.ReplaceAllString(text[:min(len(text), 64<<10)], ""), "\n")
	best, most := ',', 0
	for _, separator := range "\t;|," {
		lacksIt := func(line string) bool { return !strings.ContainsRune(line, separator) }
		if count := len(slices.DeleteFunc(slices.Clone(lines), lacksIt)); count > most {
			best, most = separator, count
		}
	}
	return best
}
