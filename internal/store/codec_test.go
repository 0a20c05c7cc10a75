package store

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/store/ordercbor"
	"github.com/goodfaith-dev/goodfaith/models"
)

// scribble goes by reflection, so that a field which is added to an order but not to ordercbor fails the tests.
func scribble(random *rand.Rand, value reflect.Value, oneIn int) {
	number := func() int64 { return int64(random.Uint64()) >> random.IntN(64) }
	switch target := value.Addr().Interface().(type) {
	case *time.Time:
		*target = time.Unix(number()>>28, 0)
	case *decimal.Decimal:
		*target = decimal.New(number(), 3-random.Int32N(20)).Mul(decimal.NewFromInt([]int64{1, 1, 100, 1e8}[random.IntN(4)]))
	default:
		scribbleByKind(random, value, oneIn, number())
	}
}

func scribbleByKind(random *rand.Rand, value reflect.Value, oneIn int, number int64) {
	switch value.Kind() {
	case reflect.String:
		value.SetString(strings.Repeat("é\xff", random.IntN(1<<random.IntN(9))))
	case reflect.Bool:
		value.SetBool(true)
	case reflect.Struct:
		for _, field := range value.Fields() {
			if random.IntN(oneIn) == 0 {
				scribble(random, field, 1+random.IntN(2))
			}
		}
	case reflect.Slice:
		length := []int{0, 1, 1, 2, 2, 25}[random.IntN(6)]
		value.Set(reflect.MakeSlice(value.Type(), length, length))
		for i := range length {
			scribble(random, value.Index(i), oneIn)
		}
	case reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		scribble(random, value.Elem(), oneIn)
	default:
		value.SetInt(number)
	}
}

// checkReading wants the short cut to give what the library gives, or to decline.
func checkReading(t *testing.T, body []byte) (ordinary bool) {
	t.Helper()
	got, ordinary := ordercbor.Read(body)
	want := new(models.Order)
	if err := decoder.Unmarshal(body, want); ordinary && (err != nil || !reflect.DeepEqual(got, want)) {
		t.Fatalf("%x: got %+v, want %+v (%v)", body, got, want, err)
	}
	return ordinary
}

func TestTheShortCutForOrdersAgreesWithTheLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 600 {
		order := new(models.Order)
		scribble(random, reflect.ValueOf(order).Elem(), 1+i%4)
		plain := i%3 > 0
		if plain {
			order.Anonymized, order.TotalUnknown, order.Excused, order.Disputes, order.ShopDisputes, order.Problems = false, false, false, nil, nil, nil
			order.CreatedAt = time.Unix(int64(i), 0)
			for i := range order.Refunds {
				order.Refunds[i].CreatedAt = order.CreatedAt
			}
		}
		body := encode(order)
		if got := appendOrder([]byte("before"), order); !bytes.Equal(got, append([]byte("before"), body...)) {
			t.Fatalf("%+v: got %x, want %x", order, got, body)
		}
		_, written := ordercbor.Append(nil, order)
		if read := checkReading(t, body); plain && (!written || !read) {
			t.Fatalf("%+v is left to the library", order)
		}
		if checkReading(t, body[:random.IntN(len(body))]) {
			t.Fatalf("a part of %x is read", body)
		}
		for range 5 {
			damaged := bytes.Clone(body)
			damaged[random.IntN(len(body))] ^= 1 << random.IntN(8)
			checkReading(t, damaged)
		}
	}
}
