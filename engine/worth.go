package engine

import (
	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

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
