package csv

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"
)

func utf16LE(text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = binary.LittleEndian.AppendUint16(data, unit)
	}
	return string(data)
}

func TestListsAsPeopleSaveThem(t *testing.T) {
	want := []string{"zoë@example.com", "b@example.com"}
	for name, source := range map[string]Source{
		"a pasted column":    {Data: []byte("Zoë@Example.com \n\n\u00a0b@example.com\u200b\nB@example.com")},
		"Excel's UTF-8":      {Data: []byte("\uFEFFName,E-mail\r\n\"Doe, Z\",zoë@example.com\r\n,\r\nB,b@example.com\r\n")},
		"semicolons":         {Data: []byte("sep=;\nBlocked customers, 2026;;\n\nName;Email;Sum\nDoe, Z;zoë@example.com;1,5\nB;b@example.com;2,5\n")},
		"UTF-16 with tabs":   {Data: []byte(utf16LE("\uFEFFNote\tEmail\r\n\tzoë@example.com\r\nx\tb@example.com\r\n"))},
		"UTF-16 with no BOM": {Data: []byte(utf16LE("zoë@example.com\nb@example.com"))},
		"decomposed accents": {Data: []byte("zoe\u0308@example.com\nb@example.com")},
		"a Markdown fence":   {Data: []byte("```csv\nzoë@example.com\nb@example.com\n```\n")},
		"an old Mac's lines": {Data: []byte("zoë@example.com\rb@example.com\r")},
		"a mail's To line":   {Data: []byte("Zoë <zoë@example.com>; mailto:b@example.com")},
		"Excel's code page":  {Data: []byte("zo\xeb@example.com\r\nb@example.com")},
		"a named code page":  {Data: []byte("zo\xeb@example.com\nb@example.com"), Encoding: "windows-1252"},
		"a named column":     {Data: []byte("By,Who\nme@example.com,zoë@example.com\nme@example.com,b@example.com"), Column: "who"},
	} {
		source.Emails = true
		if got, err := ReadColumn(source); err != nil || !slices.Equal(got.Values, want) || len(got.Rejected) > 0 {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestWhatCannotBeToldIsNotGuessed(t *testing.T) {
	for text, want := range map[string]string{
		"By,Who\nme@example.com,a@example.com": "columns 1 and 2 could both be meant",
		"PK\x03\x04":                           "save it as CSV",
		"\n \n":                                "nothing in it",
		"Name\nPat":                            "no email address",
	} {
		if _, err := ReadColumn(Source{Data: []byte(text), Emails: true}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", text, err)
		}
	}
	got, err := ReadColumn(Source{Data: []byte("Email\na@example\n\nzo\xeb@example.com\nbé@example.com\n\"c@example.com\nd@example.com"), Emails: true})
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	for _, row := range got.Rejected {
		lines = append(lines, fmt.Sprintf("%d %.14s", row.Line, row.Reason))
	}
	if want := []string{"2 it is not one ", "4 it is not UTF-", "6 it runs over s"}; !slices.Equal(lines, want) || len(got.Values) != 1 {
		t.Errorf("got %q and %q", lines, got.Values)
	}
}

func TestNoCellIsAFormula(t *testing.T) {
	s, _ := newSheet(io.Discard, time.UTC, false)
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@x": "'@x", " =1": "' =1", "\t=1": "'\t=1", "a;=1": "a;'=1", "a\n=1": "a\n'=1", "Anne-Marie": "Anne-Marie", "a+b@example.com": "a+b@example.com",
	} {
		if got := s.cell(text); got != want {
			t.Errorf("%q becomes %q", text, got)
		}
	}
}

func TestTitlesTyposAndPatternsAreToldApart(t *testing.T) {
	for _, c := range []struct {
		text   string
		emails bool
		want   string
	}{
		{"Throwaway domains\na.example\nb.example", false, "[a.example b.example] 0 rejected, 1 skipped"},
		{"Pat Doe\nSam Roe\nJo Poe", false, "[pat doe sam roe jo poe] 0 rejected, 0 skipped"},
		{"a.example\nb.example, c.example\nd.example", false, "[a.example b.example d.example] 1 rejected, 0 skipped"},
		{
			"a@example.com\nb@example.com; c@example.com\nd@example.com, Dee",
			true, "[a@example.com b@example.com] 2 rejected, 0 skipped",
		},
		{
			"Email,By\na@example.com\nb@example.com,me@example.com\nc@example.com",
			true, "[a@example.com b@example.com c@example.com] 0 rejected, 1 skipped",
		},
		{
			"Doe, Z <z@example.com>, b@example, c@example.com",
			true, "[z@example.com c@example.com] 1 rejected, 0 skipped",
		},
		{"SAVE10\nSPRING\nVIP\nCOUPON\nWELCOME10", false, "[save10 spring vip coupon welcome10] 0 rejected, 0 skipped"},
		{"SAVE10, SPRING, COUPON", false, "[save10 spring coupon] 0 rejected, 0 skipped"},
		{"SAVE 10\nCOUPON\nVIP", false, "[save 10 coupon vip] 0 rejected, 0 skipped"},
		{"SAVE10\n\nCOUPON\nVIP", false, "[save10 coupon vip] 0 rejected, 0 skipped"},
		{"Coupon code\nCODE\nVIP", false, "[code vip] 0 rejected, 1 skipped"},
		{"COUPON2\nVIP", false, "[coupon2 vip] 0 rejected, 0 skipped"},
		{"Coupons to watch\n\nCode\nVIP", false, "[vip] 0 rejected, 2 skipped"},
		{"# Exported: 2026-01-25\nCode\nVIP", false, "[vip] 0 rejected, 2 skipped"},
		{"Postcode\nM5V  2T6", false, "[m5v 2t6] 0 rejected, 1 skipped"},
		{"Town\nCape Town", false, "[cape town] 0 rejected, 1 skipped"},
		{"Cape Town\nLeeds", false, "[cape town leeds] 0 rejected, 0 skipped"},
		{"billing_postcode\n10115", false, "[10115] 0 rejected, 1 skipped"},
		{"mail.land\nb.example", false, "[mail.land b.example] 0 rejected, 0 skipped"},
		{"Bob <Bob@example.org>\na.example\nb.example", false, "[bob@example.org a.example b.example] 0 rejected, 0 skipped"},
		{"bob at example\nsam\na@example.com", true, "[a@example.com] 2 rejected, 0 skipped"},
		{"Our list\nWork e-mail\na@example.com", true, "[a@example.com] 0 rejected, 2 skipped"},
		{"M\xfcnchen\nL\x92Aquila", false, "[münchen l’aquila] 0 rejected, 0 skipped"},
		{"\xcc\xee\xf1\xea\xe2\xe0\nLeeds", false, "[leeds] 1 rejected, 0 skipped"}, // Windows-1251
		{"Wroc\xb3aw\nLeeds", false, "[leeds] 1 rejected, 0 skipped"},               // Windows-1250
		{"M\x9fnchen\nLeeds", false, "[leeds] 1 rejected, 0 skipped"},               // Mac Roman
		{"one\x00\n\x1b[32mtwo\nthr\uFFFDe\nfour", false, "[four] 3 rejected, 0 skipped"},
		{"bob.example.com\na@example.com", true, "[a@example.com] 1 rejected, 0 skipped"},
		{"*@spam.example\na@example.com", true, "[a@example.com] 1 rejected, 0 skipped"},
	} {
		column, err := ReadColumn(Source{Data: []byte(c.text), Emails: c.emails})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%v %d rejected, %d skipped", column.Values, len(column.Rejected), len(column.Skipped)); got != c.want {
			t.Errorf("%q: got %s", c.text, got)
		}
	}
}
