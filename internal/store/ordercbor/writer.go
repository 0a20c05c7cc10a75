package ordercbor

import (
	"encoding/binary"
	"math"
	"strconv"
	"time"

	"github.com/shopspring/decimal"
)

// CBOR's major types, as the top bits of an item's first byte, and its simple values (RFC 8949, section 3).
const (
	unsigned byte = 0 << 5
	negative byte = 1 << 5
	text     byte = 3 << 5
	array    byte = 4 << 5
	object   byte = 5 << 5
	simple   byte = 7 << 5

	simpleTrue = 21
	simpleNull = 22
	// An argument from this one up says how many bytes hold the real one: 1, 2, 4 or 8.
	longArgument = 24
)

type writer struct {
	data []byte
	open int // where the map that is being written starts
}

// begin starts a map of fewer than 24 entries, and gives what end needs.
func (w *writer) begin() (outer int) {
	outer, w.open, w.data = w.open, len(w.data), append(w.data, object)
	return outer
}

func (w *writer) end(outer int) { w.open = outer }

func (w *writer) key(key uint64) *writer {
	w.data[w.open]++
	w.head(unsigned, key)
	return w
}

func (w *writer) head(major byte, argument uint64) {
	switch {
	case argument < longArgument:
		w.data = append(w.data, major|byte(argument))
	case argument <= math.MaxUint8:
		w.data = append(w.data, major|longArgument, byte(argument))
	case argument <= math.MaxUint16:
		w.data = binary.BigEndian.AppendUint16(append(w.data, major|(longArgument+1)), uint16(argument))
	case argument <= math.MaxUint32:
		w.data = binary.BigEndian.AppendUint32(append(w.data, major|(longArgument+2)), uint32(argument))
	default:
		w.data = binary.BigEndian.AppendUint64(append(w.data, major|(longArgument+3)), argument)
	}
}

func (w *writer) int(value int64) {
	if value < 0 {
		w.head(negative, uint64(^value))
	} else {
		w.head(unsigned, uint64(value))
	}
}

func (w *writer) text(value string) {
	w.head(text, uint64(len(value)))
	w.data = append(w.data, value...)
}

func (w *writer) time(at time.Time) {
	if at.IsZero() {
		w.head(simple, simpleNull)
	} else {
		w.int(at.Unix())
	}
}

// amount writes what Decimal.String gives, without its big-number arithmetic where the digits fit an int64.
func (w *writer) amount(amount decimal.Decimal) {
	places := int(-amount.Exponent())
	if digits := amount.NumDigits(); amount.Sign() <= 0 || digits > 18 || places < 0 || places >= digits {
		w.text(amount.String())
		return
	}
	units := amount.CoefficientInt64()
	for ; places > 0 && units%10 == 0; places-- {
		units /= 10
	}
	digits := strconv.AppendInt(make([]byte, 0, 18), units, 10)
	w.head(text, uint64(len(digits)+min(places, 1)))
	if w.data = append(w.data, digits[:len(digits)-places]...); places > 0 {
		w.data = append(append(w.data, '.'), digits[len(digits)-places:]...)
	}
}

func (w *writer) intIfAny(key uint64, value int64) {
	if value != 0 {
		w.key(key).int(value)
	}
}

func (w *writer) textIfAny(key uint64, value string) {
	if value != "" {
		w.key(key).text(value)
	}
}

func (w *writer) timeIfAny(key uint64, at time.Time) {
	if !at.IsZero() {
		w.key(key).time(at)
	}
}

func (w *writer) amountIfAny(key uint64, amount decimal.Decimal) {
	if !amount.IsZero() {
		w.key(key).amount(amount)
	}
}

func listIfAny[T any](w *writer, key uint64, list []T, write func(T)) {
	if len(list) > 0 {
		w.key(key).head(array, uint64(len(list)))
	}
	for _, member := range list {
		write(member)
	}
}
