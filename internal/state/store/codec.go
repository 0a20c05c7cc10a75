package store

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"time"

	"github.com/fxamacker/cbor/v2"
)

// Equal values always encode to equal bytes, so a body can be hashed and compared. Decimals are kept as text, and times
// as Unix seconds, so that no library's own binary format ends up in the database.
var (
	encoder = must(cbor.EncOptions{
		Sort: cbor.SortBytewiseLexical, Time: cbor.TimeUnix,
		BinaryMarshaler: cbor.BinaryMarshalerNone, TextMarshaler: cbor.TextMarshalerTextString,
	}.EncMode())
	decoder = must(cbor.DecOptions{
		BinaryUnmarshaler: cbor.BinaryUnmarshalerNone, TextUnmarshaler: cbor.TextUnmarshalerTextString,
		MaxArrayElements: math.MaxInt32, MaxMapPairs: math.MaxInt32, UTF8: cbor.UTF8DecodeInvalid,
	}.DecMode())
)

// must is for errors that only a mistake in this package's own types or options can cause.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func encode(value any) []byte { return must(encoder.Marshal(value)) }

// ErrDamaged marks a stored body that cannot be read.
var ErrDamaged = errors.New("damaged")

func decode[T any](body []byte) (*T, error) {
	value := new(T)
	if err := decodeInto(body, value); err != nil {
		return nil, err
	}
	return value, nil
}

func decodeInto(body []byte, pointer any) error {
	if err := decoder.Unmarshal(body, pointer); err != nil {
		return fmt.Errorf("a stored %s is %w: %w", reflect.TypeOf(pointer).Elem(), ErrDamaged, err)
	}
	return nil
}

// unix returns 0 for the zero time, and fromUnix reverses that.
func unix(at time.Time) int64 {
	if at.IsZero() {
		return 0
	}
	return at.Unix()
}

func fromUnix(seconds int64) time.Time {
	if seconds == 0 {
		return time.Time{}
	}
	return time.Unix(seconds, 0).UTC()
}
