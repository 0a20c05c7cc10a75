package store

import "github.com/goodfaith-dev/goodfaith/models"

type factsRow bodyRow

func (factsRow) TableName() string { return "goodfaith_order_facts" }

// OrderFacts loads what is known of those of some orders of which anything is.
func (v View) OrderFacts(ids []int64) (map[int64]models.OrderFacts, error) {
	facts := map[int64]models.OrderFacts{}
	return facts, eachIn(v, "SELECT body FROM goodfaith_order_facts WHERE id IN {keys}", ids,
		bodies(func(known *models.OrderFacts) { facts[known.OrderID] = *known }))
}

// PutOrderFacts stores facts, in place of any of the same orders.
func (tx Tx) PutOrderFacts(facts []models.OrderFacts) error {
	rows := make([]factsRow, len(facts))
	for i, known := range facts {
		rows[i] = factsRow{known.OrderID, encode(known)}
	}
	return upsert(tx, rows)
}
