package forecast

import (
	"math"

	"github.com/shopspring/decimal"
)

// surest keeps a chance off 0 and 1, where its log odds have no value.
const surest = 1e-6

func chanceOf(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

func logOddsOf(chance float64) float64 {
	chance = min(max(chance, surest), 1-surest)
	return math.Log(chance / (1 - chance))
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// number is many times quicker than the library's exact conversion, and as good for a forecast.
func number(amount decimal.Decimal) float64 {
	if amount.NumDigits() > 18 {
		return min(max(amount.InexactFloat64(), -largestAmount), largestAmount)
	}
	value := float64(amount.CoefficientInt64()) * math.Pow10(int(amount.Exponent()))
	return min(max(value, -largestAmount), largestAmount)
}

// largestAmount is above any price, and keeps a mistyped one from overflowing.
const largestAmount = 1e15
