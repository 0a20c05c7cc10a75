package background

import (
	"errors"
	"slices"
	"testing"
)

func TestABufferKeepsWhatItCouldNotWrite(t *testing.T) {
	var b Buffer[int]
	for item := range 7 {
		if added := b.Add(item, 5); added != (item < 5) {
			t.Errorf("item %d: added is %t", item, added)
		}
	}
	if !b.Add(9, 6) || b.Dropped() != 2 || b.Dropped() != 0 {
		t.Error("a higher limit must leave room, and each dropped item must be reported once")
	}
	var written []int
	full := errors.New("disk full")
	err := b.Flush(2, func(batch []int) error {
		if batch[0] == 2 {
			return full
		}
		written = append(written, batch...)
		return nil
	})
	if !errors.Is(err, full) || !slices.Equal(b.Items(), []int{2, 3, 4, 9}) {
		t.Errorf("after the error %v, %v is left", err, b.Items())
	}
	err = b.Flush(3, func(batch []int) error {
		written = append(written, batch...)
		b.Add(-1, 10) // a flush must end even while more keeps coming
		return nil
	})
	if err != nil || !slices.Equal(written, []int{0, 1, 2, 3, 4, 9}) || !slices.Equal(b.Items(), []int{-1, -1}) {
		t.Errorf("wrote %v, left %v, error %v", written, b.Items(), err)
	}
}
