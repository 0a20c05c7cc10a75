package checkout

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

// Amount is money in a basket. Unlike the API's other decimals, one that is malformed is no error: it is unknown.
type Amount struct {
	value decimal.Decimal
	known bool
}

// An exponent is not taken, since arithmetic on 1e999999999 would never end.
var amountPattern = regexp.MustCompile(`^\d{1,20}(\.\d{1,20})?$`)

// ParseAmount reads a decimal that is not negative.
func ParseAmount(text string) *Amount {
	text = strings.TrimSpace(text)
	if !amountPattern.MatchString(text) {
		return &Amount{}
	}
	value, err := decimal.NewFromString(text)
	return &Amount{value: value, known: err == nil}
}

// Value gives the amount, or zero and false if it was left out or is malformed.
func (a *Amount) Value() (value decimal.Decimal, known bool) {
	if a == nil {
		return decimal.Zero, false
	}
	return a.value, a.known
}

// UnmarshalGQL reads a string or a number, and never fails.
func (a *Amount) UnmarshalGQL(value any) error {
	switch value := value.(type) {
	case float64:
		*a = *ParseAmount(strconv.FormatFloat(value, 'f', -1, 64))
	case string, int, int64, fmt.Stringer:
		*a = *ParseAmount(fmt.Sprint(value))
	}
	return nil
}

// MarshalGQL is there for gqlgen. No answer has this type.
func (a Amount) MarshalGQL(w io.Writer) { _, _ = io.WriteString(w, strconv.Quote(a.value.String())) }
