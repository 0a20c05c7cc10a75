package view

import (
	"context"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shopspring/decimal"
	"golang.org/x/text/currency"
	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"golang.org/x/text/number"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
)

var english = message.NewPrinter(language.English)

func count(n int) string { return english.Sprint(number.Decimal(n)) }

func rounded(value float64) string {
	return english.Sprint(number.Decimal(value, number.MaxFractionDigits(0)))
}

// precise keeps up to two decimals.
func precise(value float64) string {
	return english.Sprint(number.Decimal(value, number.MaxFractionDigits(2)))
}

func rate(percent float64) string {
	return english.Sprint(number.Decimal(percent, number.MaxFractionDigits(1))) + "%"
}

func signed(n int) string {
	if n == 0 {
		return "0"
	}
	return strings.Replace(english.Sprintf("%+d", n), "-", "−", 1)
}

// short is for an axis: 1.5k.
func short(value float64) string {
	switch {
	case value >= 1e6:
		return precise(value/1e6) + "M"
	case value >= 1e3:
		return precise(value/1e3) + "k"
	}
	return precise(value)
}

// Plural writes a count, with thousands separators, and its noun.
func Plural(n int, noun string) string { return count(n) + " " + text.Noun(n, noun) }

func outOf(part, whole int) string { return fmt.Sprintf("%s of %s", count(part), count(whole)) }

func money(ctx context.Context, amount decimal.Decimal) string {
	return moneyIn(frameOf(ctx).Currency, amount)
}

func moneyIn(code string, amount decimal.Decimal) string {
	symbol, decimals, sign := code, 2, ""
	if unit, err := currency.ParseISO(code); err == nil {
		symbol = english.Sprint(currency.Symbol(unit))
		decimals, _ = currency.Standard.Rounding(unit)
	}
	if last, _ := utf8.DecodeLastRuneInString(symbol); unicode.IsLetter(last) {
		symbol += "\u00a0"
	}
	if amount.IsNegative() {
		sign = "−"
	}
	return sign + symbol + english.Sprint(number.Decimal(amount.Abs().Round(int32(decimals)).InexactFloat64(), number.Scale(decimals)))
}

// share gives a part as a percentage, or 0 of nothing.
func share(part, whole int) float64 { return 100 * float64(part) / float64(max(whole, 1)) }

// ratio keeps two decimals, since the thresholds for disputes are under 1%.
func ratio(percent float64) string { return fmt.Sprintf("%.2f%%", percent) }
