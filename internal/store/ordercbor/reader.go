package ordercbor

import (
	"math"
	"time"

	"github.com/shopspring/decimal"
)

// reader gives zero values from the first thing that it does not expect.
type reader struct {
	rest    string
	failed  bool
	entries uint64 // that are left of the map which is being read
}

func (r *reader) fail() { r.rest, r.failed = "", true }

func (r *reader) head(major byte) (argument uint64) {
	if r.rest == "" || r.rest[0]-major > longArgument+3 {
		r.fail()
		return 0
	}
	argument, r.rest = uint64(r.rest[0]-major), r.rest[1:]
	if argument < longArgument {
		return argument
	}
	bytes := r.take(1 << (argument - longArgument))
	argument = 0
	for i := range len(bytes) {
		argument = argument<<8 | uint64(bytes[i])
	}
	return argument
}

func (r *reader) take(length uint64) (bytes string) {
	if length > uint64(len(r.rest)) {
		r.fail()
		return ""
	}
	bytes, r.rest = r.rest[:length], r.rest[length:]
	return bytes
}

// begin starts a map, whose keys are then asked for in ascending order. It gives what end needs.
func (r *reader) begin() (outer uint64) {
	outer, r.entries = r.entries, r.head(object)
	return outer
}

func (r *reader) end(outer uint64) {
	if r.entries > 0 {
		r.fail()
	}
	r.entries = outer
}

// has moves past a key if that is what comes next.
func (r *reader) has(key byte) bool {
	switch {
	case r.entries == 0 || len(r.rest) < 2:
		return false
	case key < longArgument && r.rest[0] == key:
		r.rest = r.rest[1:]
	case r.rest[0] == longArgument && r.rest[1] == key:
		r.rest = r.rest[2:]
	default:
		return false
	}
	r.entries--
	return true
}

func (r *reader) int() int64 {
	major, flip := unsigned, int64(0)
	if r.rest != "" && r.rest[0] >= negative {
		major, flip = negative, -1
	}
	argument := r.head(major)
	if argument > math.MaxInt64 {
		r.fail()
	}
	return int64(argument) ^ flip
}

func (r *reader) text() string { return r.take(r.head(text)) }

func (r *reader) intAt(key byte) int64 {
	if !r.has(key) {
		return 0
	}
	return r.int()
}

func (r *reader) textAt(key byte) string {
	if !r.has(key) {
		return ""
	}
	return r.text()
}

func (r *reader) trueAt(key byte) bool {
	has := r.has(key)
	if has && r.take(1) != string([]byte{simple | simpleTrue}) {
		r.fail()
	}
	return has
}

func (r *reader) timeAt(key byte) time.Time {
	if !r.has(key) {
		return time.Time{}
	}
	return time.Unix(r.int(), 0)
}

func (r *reader) amountAt(key byte) decimal.Decimal {
	if !r.has(key) {
		return decimal.Decimal{}
	}
	amount, err := decimal.NewFromString(r.text())
	if err != nil {
		r.fail()
	}
	return amount
}

func listAt[T any](r *reader, key byte, read func() T) []T {
	if !r.has(key) {
		return nil
	}
	length := r.head(array)
	if length > uint64(len(r.rest)) {
		r.fail()
		return nil
	}
	list := make([]T, length)
	for i := range list {
		list[i] = read()
	}
	return list
}
