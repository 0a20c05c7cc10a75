package engine

import (
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Converted amounts keep more places than any currency has, so that only their sum is rounded.
const conversionPlaces = 12

// InShopCurrency converts an amount in an order's currency. It reports false if no rate is known.
func (s *Scorer) InShopCurrency(order *models.Order, amount decimal.Decimal) (decimal.Decimal, bool) {
	if order.Currency == s.shop.Currency {
		return amount, true
	}
	rate, known := s.exchangeRates[order.Currency]
	if order.ExchangeRate.IsPositive() && order.RateCurrency == s.shop.Currency {
		rate, known = order.ExchangeRate, true
	}
	if !known {
		return decimal.Zero, false
	}
	return amount.DivRound(rate, conversionPlaces), true
}

// RoundMoney rounds an amount to the shop's smallest unit, or to a hundredth if that is smaller.
func (s *Scorer) RoundMoney(amount decimal.Decimal) decimal.Decimal {
	return amount.Round(s.moneyPlaces())
}

func (s *Scorer) moneyPlaces() int32 { return int32(min(max(s.shop.PriceDecimals, 2), 8)) }

// Money writes an amount in the shop's currency.
func (s *Scorer) Money(amount decimal.Decimal) string {
	return amount.StringFixed(s.moneyPlaces()) + " " + s.shop.Currency
}

func (s *Scorer) money(amount decimal.Decimal) fmt.Stringer {
	return lazily(func() string { return s.Money(amount) })
}

// ValueOf is an order's total in the shop's currency, or nil if that is not known.
func (s *Scorer) ValueOf(order *models.Order) *decimal.Decimal {
	total, known := s.InShopCurrency(order, order.Total)
	if !known || order.TotalUnknown {
		return nil
	}
	return new(s.RoundMoney(total))
}

// WorthOf is the margin on what a customer kept, less the cost of handling their returns.
func (s *Scorer) WorthOf(stats models.Stats) models.Worth {
	margin, handling := s.marginOn(stats.NetValue()), s.handlingOf(stats)
	return models.Worth{Margin: margin, ReturnCosts: handling, Amount: margin.Sub(handling)}
}

// UnusualCostOf is what a customer's returns beyond the usual have cost: the margin on them, and their handling.
func (s *Scorer) UnusualCostOf(own models.Assessment) (refunded, cost decimal.Decimal) {
	if own.Unusual.Excess() == 0 {
		return decimal.Zero, decimal.Zero
	}
	share := decimal.NewFromFloat(own.Unusual.Excess() / own.Unusual.Returned)
	refunded = s.RoundMoney(own.Stats.RefundValue.Mul(share))
	return refunded, s.marginOn(refunded).Add(s.RoundMoney(s.handlingOf(own.Stats).Mul(share)))
}

func (s *Scorer) marginOn(sales decimal.Decimal) decimal.Decimal {
	return s.RoundMoney(sales.Mul(s.margin))
}

func (s *Scorer) handlingOf(stats models.Stats) decimal.Decimal {
	return s.RoundMoney(s.settings.Worth.CostPerReturn.Mul(decimal.NewFromInt(int64(stats.RefundedOrders))))
}
