package models

import (
	"fmt"
	"math"

	"github.com/shopspring/decimal"
)

// UnusualReturns compares what a customer returned with what others return of the same goods.
type UnusualReturns struct {
	// Items is 0 where no comparison was made. Returned has a fraction after a refund that names no item.
	Items    int     `cbor:"1,keyasint,omitempty"`
	Returned float64 `cbor:"2,keyasint,omitempty"`
	Usual    float64 `cbor:"3,keyasint,omitempty"`
	// Unusualness is the percentage that came back of what others would have kept, less where little is known.
	Unusualness int `cbor:"4,keyasint,omitempty"`
}

// Known reports whether a comparison was made.
func (u UnusualReturns) Known() bool { return u.Items > 0 }

// Excess is how many more items came back than would be usual, or 0.
func (u UnusualReturns) Excess() float64 { return max(math.Round(10*(u.Returned-u.Usual))/10, 0) }

// String gives a sentence such as "Returned 14 of 16 items, where 8 would be usual".
func (u UnusualReturns) String() string {
	noun, usual := "items", u.Usual
	if u.Items == 1 {
		noun = "item"
	}
	if usual >= 3 {
		usual = math.Round(usual)
	}
	return fmt.Sprintf("Returned %.10g of %d %s, where %.10g would be usual", u.Returned, u.Items, noun, usual)
}

// Worth is what a customer has earned the shop, in its currency.
type Worth struct {
	Margin      decimal.Decimal // on what they kept
	ReturnCosts decimal.Decimal
	Amount      decimal.Decimal // the one less the other
}

// WorthSettings are the merchant's figures from which a Worth follows.
type WorthSettings struct {
	MarginPercent float64         `json:"marginPercent" range:"0,100"`
	CostPerReturn decimal.Decimal `json:"costPerReturn" range:"0,1e15"`
}
