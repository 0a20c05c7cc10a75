package overview

import (
	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

// LostDisputes are those of the shop's whole history.
type LostDisputes struct {
	Disputes int             `cbor:"1,keyasint"`
	Value    decimal.Decimal `cbor:"2,keyasint"`
}

// addLostDisputes takes a dispute with no amount to be for the whole order, which cannot be lost twice.
func (g *gathering) addLostDisputes(order *models.Order) {
	var lost decimal.Decimal
	for _, dispute := range order.Disputes {
		if dispute.Status != models.DisputeLost {
			continue
		}
		g.Lost.Disputes++
		if amount := dispute.Details.Amount; amount != nil {
			lost = lost.Add(*amount)
		} else {
			lost = lost.Add(order.Total)
		}
	}
	if lost.IsPositive() {
		value, _ := g.scorer.InShopCurrency(order, decimal.Min(lost, order.Total))
		g.Lost.Value = g.Lost.Value.Add(g.scorer.RoundMoney(value))
	}
}
