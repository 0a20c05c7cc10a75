package api

import (
	"encoding/base64"
	"slices"
	"testing"
)

func FuzzCursor(f *testing.F) {
	for _, seed := range []string{
		`{"l":"things","r":[2,0],"i":"b"}`, `{"l":"things","r":[-9223372036854775808,1]}`, `{"l":"others","r":[1,1]}`,
		`{"l":"things","r":[1]}`, `{"l":"things","r":[1e3,null]}`, `null`, `[]`, ``,
	} {
		f.Add(seed, uint8(2))
	}
	entries := []place{
		{Rank: []int64{-5, 0}, ID: "a"}, {Rank: []int64{2, 0}, ID: "b"}, {Rank: []int64{2, 0}, ID: "c"},
		{Rank: []int64{2, 1}}, {Rank: []int64{1 << 62, 0}, ID: "é"},
	}
	f.Fuzz(func(t *testing.T, text string, size uint8) {
		first := 1 + int(size)%len(entries)
		for _, cursor := range []string{text, base64.RawURLEncoding.EncodeToString([]byte(text))} {
			p, err := newPager("things", 2, &first, &cursor)
			if err != nil {
				continue
			}
			if (p.after == nil) != (cursor == "") ||
				(p.after != nil && (p.after.List != "things" || len(p.after.Rank) != 2)) {
				t.Fatalf("%q is taken for %+v", cursor, p.after)
			}
			want := slices.DeleteFunc(slices.Clone(entries), func(entry place) bool {
				return p.after != nil && entry.compare(*p.after) <= 0
			})
			got := pageToTheEnd(t, p, entries)
			if !slices.EqualFunc(got, want, func(a, b place) bool { return a.compare(b) == 0 }) {
				t.Fatalf("after %+v come %+v", p.after, got)
			}
		}
	})
}

func pageToTheEnd(t *testing.T, p pager, entries []place) (seen []place) {
	t.Helper()
	for range len(entries) {
		page := cut(p, entries, func(entry place) place { return entry })
		seen = append(seen, page.Nodes...)
		if !page.PageInfo.HasNextPage {
			return seen
		}
		next, err := newPager(p.list, 2, &p.size, page.PageInfo.EndCursor)
		if err != nil {
			t.Fatalf("its own cursor is refused: %v", err)
		}
		p = next
	}
	t.Fatal("the pages do not end")
	return nil
}
