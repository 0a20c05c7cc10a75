package checkout

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Basket is what is about to be bought.
type Basket struct {
	Total, Discount *Amount
	Currency        string
	Coupons         []string
	ShippingMethod  string
	Lines           []BasketLine
}

// BasketLine is one product in a basket.
type BasketLine struct {
	ProductID, VariationID string
	SKU                    string
	Quantity               int
	Total                  *Amount
	Attributes             []models.Attribute
}

// Bounded gives a copy within the limits. It takes nil for an empty basket.
func (b *Basket) Bounded() *Basket {
	if b == nil {
		return &Basket{}
	}
	own := *b
	cut(&own.Currency, &own.ShippingMethod)
	own.Currency = strings.ToUpper(own.Currency)
	own.Coupons = atMost(own.Coupons, MostCoupons)
	for i := range own.Coupons {
		cut(&own.Coupons[i])
	}
	own.Lines = atMost(own.Lines, MostLines)
	for i := range own.Lines {
		own.Lines[i].bound()
	}
	return &own
}

func (l *BasketLine) bound() {
	cut(&l.ProductID, &l.VariationID, &l.SKU)
	l.Attributes = atMost(l.Attributes, MostAttributes)
	for i := range l.Attributes {
		cut(&l.Attributes[i].Name, &l.Attributes[i].Value)
	}
}

func atMost[T any](list []T, limit int) []T { return slices.Clone(list[:min(len(list), limit)]) }

// OrderLines gives the lines as an order would have them, but for their names and categories. A line with no
// quantity is left out, and an id that is no number reads as 0.
func (b *Basket) OrderLines() []models.Line {
	lines := make([]models.Line, 0, len(b.Lines))
	for i, line := range b.Lines {
		if line.Quantity <= 0 {
			continue
		}
		total, _ := line.Total.Value()
		lines = append(lines, models.Line{
			ID:          int64(i + 1),
			ProductID:   parseID(line.ProductID),
			VariationID: parseID(line.VariationID),
			Quantity:    line.Quantity,
			Total:       total,
			Attributes:  line.Attributes,
			SKU:         woo.Shortened(line.SKU),
		})
	}
	return lines
}

func parseID(text string) int64 {
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil || id < 0 {
		return 0
	}
	return id
}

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
