package checkout

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/goodfaith-dev/goodfaith/models"
)

// eachText visits every string in a value, so that a field which is added later cannot be forgotten.
func eachText(value reflect.Value, visit func(reflect.Value)) {
	switch value.Kind() {
	case reflect.String:
		visit(value)
	case reflect.Pointer:
		eachText(value.Elem(), visit)
	case reflect.Slice:
		for i := range value.Len() {
			eachText(value.Index(i), visit)
		}
	case reflect.Struct:
		for i := range value.NumField() {
			eachText(value.Field(i), visit)
		}
	default:
	}
}

func TestAShopperIsCutToSize(t *testing.T) {
	lines := make([]BasketLine, 101)
	lines[0].Attributes = make([]models.Attribute, 11)
	given := Shopper{
		Billing: &Address{}, Shipping: &Address{}, Basket: &Basket{Coupons: make([]string, 51), Lines: lines},
	}
	long := strings.Repeat(" ", 2000) + strings.Repeat("€", 400)
	eachText(reflect.ValueOf(&given), func(text reflect.Value) { text.SetString(long) })

	got := given.bounded()
	eachText(reflect.ValueOf(&got), func(text reflect.Value) {
		if text.Len() != 999 || !utf8.ValidString(text.String()) {
			t.Fatalf("a text has %d bytes: %.20q", text.Len(), text)
		}
	})
	sizes := [3]int{len(got.Basket.Coupons), len(got.Basket.Lines), len(got.Basket.Lines[0].Attributes)}
	if sizes != [3]int{50, 100, 10} {
		t.Errorf("the lists have %v entries", sizes)
	}
	if given.Billing.City != long || lines[0].Attributes[0].Name != long {
		t.Error("the caller's values were changed")
	}
}

func TestAMalformedAmountIsUnknown(t *testing.T) {
	for given, want := range map[any]string{
		"12.50": "12.5", " 3 ": "3", json.Number("7.25"): "7.25", int64(4): "4", 0.1: "0.1", "0": "0",
		"": "", "12,50": "", "-1": "", "1e999999999": "", "NaN": "", true: "",
	} {
		var amount Amount
		err := amount.UnmarshalGQL(given)
		value, known := amount.Value()
		if err != nil || known != (want != "") || known && value.String() != want {
			t.Errorf("%v gives %v, %v, %v", given, value, known, err)
		}
	}
}
