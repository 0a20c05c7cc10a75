// Package overview works out the figures of the whole shop. That takes a replay of every customer, so the result is
// kept as a snapshot, and is renewed as often as its cost allows.
package overview

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Snapshot is the shop's figures at one moment.
type Snapshot struct {
	At       time.Time `cbor:"1,keyasint"`
	Revision int64     `cbor:"2,keyasint"`
	Settings int64     `cbor:"3,keyasint"`

	Days       map[string]models.Activity `cbor:"4,keyasint"` // by date in the shop's time zone
	Trend      []TrendPoint               `cbor:"5,keyasint"` // weekly, oldest first
	Categories []*CategoryFigures         `cbor:"6,keyasint"` // the highest return rate first
	Products   []*ProductFigures          `cbor:"7,keyasint"` // those that stand out, the worst first
	// UsualProductRate is the percentage of a product's buyers who return it, over all products.
	UsualProductRate float64 `cbor:"8,keyasint"`
	LastEvent        int64   `cbor:"9,keyasint"`

	Lost LostDisputes `cbor:"20,keyasint"`
}

// TrendPoint is how the customers were spread at one moment.
type TrendPoint struct {
	At       time.Time `cbor:"1,keyasint"`
	Counts   [6]int    `cbor:"2,keyasint"` // in the order of models.Segments
	ScoreSum int       `cbor:"3,keyasint"`
}

// CategoryFigures are one category's, over all counted orders of customers.
type CategoryFigures struct {
	models.CategoryStats `cbor:"1,keyasint"`
	Sales                decimal.Decimal `cbor:"2,keyasint"`
	ElevatedCustomers    int             `cbor:"3,keyasint"`
}

// ProductFigures are one product's, among customers whose return risk is below HIGH.
type ProductFigures struct {
	ProductID int64  `cbor:"1,keyasint"`
	Name      string `cbor:"2,keyasint"`
	Buyers    int    `cbor:"3,keyasint"`
	Returners int    `cbor:"4,keyasint"`
}

// ReturnRate is the percentage of buyers who have returned the product.
func (p *ProductFigures) ReturnRate() float64 { return models.Percentage(p.Returners, p.Buyers) }

// Between adds up the days that begin from one moment and before another, each of which is a midnight in the shop.
func (s *Snapshot) Between(from, to time.Time) (total models.Activity) {
	for day := from; day.Before(to); day = day.AddDate(0, 0, 1) {
		total = total.Plus(s.Days[day.Format(time.DateOnly)])
	}
	return total
}
