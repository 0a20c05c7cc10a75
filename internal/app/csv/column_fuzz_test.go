package csv

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
)

func FuzzListFile(f *testing.F) {
	for _, seed := range []string{
		"Zoë@Example.com \n\n\u00a0b@example.com\u200b\nB@example.com",
		"\uFEFFName,E-mail\r\n\"Doe, Z\",z@example.com\r\n,\r\n",
		"sep=;\nBlocked;;\n\nName;Email;Sum\nDoe, Z;z@example.com;1,5\n",
		utf16LE("\uFEFFNote\tEmail\r\n\tz@example.com\r\n"),
		"Z <z@example.com>; mailto:b@example.com", "```csv\na.example\n```\n", "Domains we block\na.example\nb.example",
		"zo\xeb@example.com\n\"c@example.com\nd@example.com", "*@spam.example\r'a@example.com'\r",
	} {
		f.Add([]byte(seed), true)
		f.Add([]byte(seed), false)
	}
	f.Fuzz(func(t *testing.T, data []byte, emails bool) {
		column, err := ReadColumn(Source{Data: data, Emails: emails})
		if err != nil {
			return
		}
		if len(column.Lines) != len(column.Values) || !slices.IsSorted(column.Lines) {
			t.Fatalf("got the lines %v for %q", column.Lines, column.Values)
		}
		rows, _ := readTable(Source{Data: data})
		if told := len(column.Values) + column.Repeats + len(column.Rejected) + len(column.Skipped); told < len(rows) {
			t.Fatalf("%d of %d rows are accounted for", told, len(rows))
		}
		for _, value := range column.Values {
			expectUsable(t, value, emails)
		}
		expectSameWhenSavedAgain(t, column.Values, emails)
	})
}

func expectUsable(t *testing.T, value string, isEmail bool) {
	t.Helper()
	garbled := !utf8.ValidString(value) || strings.ContainsRune(value, utf8.RuneError) ||
		strings.ContainsFunc(value, unicode.IsControl)
	if garbled || value == "" || len(value) > automation.LongestEntry || (isEmail && identity.Email(value) == "") {
		t.Fatalf("it took %q", value)
	}
}

// expectSameWhenSavedAgain writes the values as a spreadsheet would, in UTF-8 and in UTF-16.
func expectSameWhenSavedAgain(t *testing.T, values []string, emails bool) {
	t.Helper()
	var saved bytes.Buffer
	rows := [][]string{{"Row", "Value"}}
	for _, value := range values {
		rows = append(rows, []string{"1", value})
	}
	if err := csv.NewWriter(&saved).WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	for _, data := range []string{saved.String(), utf16LE("\uFEFF" + saved.String())} {
		again, err := ReadColumn(Source{Data: []byte(data), Column: "Value", Emails: emails})
		if err != nil || !slices.Equal(again.Values, values) {
			t.Fatalf("%q comes back as %+v, %v", values, again, err)
		}
	}
}
