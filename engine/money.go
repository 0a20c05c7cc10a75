package engine

import (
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

func (s *Scorer) money(amount decimal.Decimal) string {
	return amount.StringFixed(s.moneyPlaces()) + " " + s.shop.Currency
}
