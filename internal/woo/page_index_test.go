package woo

import (
	"slices"
	"testing"
)

func TestAFingerFindsWhatABinarySearchFinds(t *testing.T) {
	for _, ids := range [][]int64{nil, {3}, {2, 3, 5, 8}} {
		for first := range int64(10) {
			for second := range int64(10) {
				var near finger
				for _, id := range []int64{first, second} {
					wantAt, want := slices.BinarySearch(ids, id)
					if at, found := near.search(ids, id); at != wantAt || found != want {
						t.Errorf("%d, then %d in %v: got %d and %t for %d", first, second, ids, at, found, id)
					}
				}
			}
		}
	}
}
