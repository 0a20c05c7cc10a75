package api

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/models"
)

// orderOfBasket gives the order that a basket would become, as far as a forecast looks.
func orderOfBasket(basket checkout.Basket, shopCurrency string) (*models.Order, error) {
	var unpriced []int
	var priced decimal.Decimal
	for i, line := range basket.Lines {
		if line.Quantity < 1 {
			field := fmt.Sprintf("basket.lines.%d.quantity", i)
			return nil, models.Invalid(field, "must be at least 1, not %d", line.Quantity)
		}
		total, known := line.Total.Value()
		priced = priced.Add(total)
		if !known {
			unpriced = append(unpriced, i)
		}
	}
	order := &models.Order{
		Currency: cmp.Or(strings.ToUpper(strings.TrimSpace(basket.Currency)), shopCurrency),
		Coupons:  basket.Coupons,
		Lines:    basket.OrderLines(),
		Total:    priced,
	}
	for i, line := range order.Lines {
		order.Lines[i].Attributes = line.Attributes[:min(len(line.Attributes), checkout.MostAttributes)]
	}
	total, known := basket.Total.Value()
	if !known {
		order.TotalUnknown = len(unpriced) > 0 || len(order.Lines) == 0
		return order, nil
	}
	order.Total = total
	for _, i := range unpriced {
		left := decimal.Max(total.Sub(priced), decimal.Zero)
		order.Lines[i].Total = left.Div(decimal.NewFromInt(int64(len(unpriced))))
	}
	return order, nil
}
