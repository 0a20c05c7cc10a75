package woo

import (
	"bytes"
	"database/sql/driver"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

func TestASpoolGivesBackItsRowsAndHidesThemOnDisk(t *testing.T) {
	s := spool{dir: t.TempDir(), limit: 100}
	defer s.close()
	want := map[int][]string{}
	for i := range 50 {
		to, street := i%6, strings.Repeat("Elm Street ", i%15)
		want[to] = append(want[to], fmt.Sprint(i-9, street))
		if err := s.add(to, []driver.Value{int64(i - 9), []byte(street)}); err != nil {
			t.Fatal(err)
		}
	}
	for from, rows := range want {
		var got []string
		if err := s.replay(from, func(r row) { got = append(got, r[0].text()+r[1].text()) }); err != nil || !slices.Equal(got, rows) {
			t.Errorf("%v: got %q (%v), want %q", from, got, err, rows)
		}
	}
	written, err := io.ReadAll(io.NewSectionReader(s.file, 0, s.size))
	if err != nil || len(written) == 0 || bytes.Contains(written, []byte("Elm")) {
		t.Errorf("the file has %q (%v)", written, err)
	}
}
