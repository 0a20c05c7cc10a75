package store

import (
	"slices"
	"testing"
	"time"
)

func TestASlateKeepsAChangeThatCameDuringAnEdit(t *testing.T) {
	s, err := OpenSQLite(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	add := func(word string, meanwhile func()) []string {
		words, err := UpdateSlate(t.Context(), s, 1, time.Unix(0, 0), func(words *[]string) {
			if len(*words) == 0 {
				meanwhile()
			}
			*words = append(*words, word)
		})
		if err != nil {
			t.Fatal(err)
		}
		return *words
	}
	given := add("slow", func() { add("quick", func() {}) })
	stored, err := ReadSlate[[]string](t.Context(), s, 1)
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"quick", "slow"}; !slices.Equal(given, want) || !slices.Equal(*stored, want) {
		t.Errorf("gave %q and stored %q, want %q", given, *stored, want)
	}
}
