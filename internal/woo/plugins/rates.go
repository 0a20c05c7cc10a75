package plugins

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/models"
)

const rateDecimals = 16

// rateSource says where a currency plugin stores an order's exchange rate.
type rateSource struct {
	key string
	// baseKey holds the base currency of the rate. Without it, the base is the shop's currency.
	baseKey string
	// read returns the price of one base unit in the order's currency, or zero. It may also return the base currency.
	read func(value string, order *models.Order) (rate decimal.Decimal, base string)
	// oneIsUnset is for plugins that store 1 when the merchant has not entered a rate.
	oneIsUnset bool
}

var rateSources = []rateSource{
	{ // WooPayments
		key: "_wcpay_multi_currency_order_exchange_rate", baseKey: "_wcpay_multi_currency_order_default_currency",
		read: perBaseUnit,
	},
	{key: "_woocs_order_rate", baseKey: "_woocs_order_base_currency", read: perBaseUnit}, // FOX, once WOOCS
	{key: "_order_total_base_currency", read: fromBaseTotal},                             // Aelia
	{key: "_base_currency_exchange_rate", read: inBaseUnits},                             // Aelia
	{key: "wmc_order_info", read: fromCurrencyList},                                      // CURCY
	{key: "yay_currency_order_rate", read: perBaseUnit, oneIsUnset: true},                // YayCurrency
	{key: "_wcpbc_base_exchange_rate", read: inBaseUnits, oneIsUnset: true},              // Price Based on Country
	{ // WooCommerce Multi-currency (TIV.NET)
		key: "_woomc_rate", baseKey: "_woomc_store_currency", read: inBaseUnits, oneIsUnset: true,
	},
}

var one = decimal.NewFromInt(1)

// ExchangeRate returns the price of one unit of a base currency in the order's currency, and that base currency. The
// rate is zero if no plugin stored one.
func (m Meta) ExchangeRate(order *models.Order, shopCurrency string) (decimal.Decimal, string) {
	for _, source := range rateSources {
		rate, base := source.read(m.raw(source.key), order)
		if rate.IsPositive() && (!source.oneIsUnset || !rate.Equal(one)) {
			return rate, cmp.Or(base, strings.ToUpper(m.text(source.baseKey)), shopCurrency)
		}
	}
	return decimal.Decimal{}, ""
}

func perBaseUnit(value string, _ *models.Order) (rate decimal.Decimal, base string) {
	rate, _ = parse.Money(value)
	return rate, ""
}

func inBaseUnits(value string, _ *models.Order) (rate decimal.Decimal, base string) {
	return divided(one, value), ""
}

func fromBaseTotal(value string, order *models.Order) (rate decimal.Decimal, base string) {
	return divided(order.Total, value), ""
}

func divided(amount decimal.Decimal, by string) decimal.Decimal {
	divisor, _ := parse.Money(by)
	if !divisor.IsPositive() {
		return decimal.Decimal{}
	}
	return amount.DivRound(divisor, rateDecimals)
}

var listedCurrency = regexp.MustCompile(`"([A-Z]{3})";a:\d+:\{([^}]*)`)

// fromCurrencyList reads a serialised list of the shop's currencies and their rates. The base currency has is_main.
func fromCurrencyList(list string, order *models.Order) (rate decimal.Decimal, base string) {
	baseRate := "1"
	for _, entry := range listedCurrency.FindAllStringSubmatch(list, -1) {
		currency, rates := entry[1], serializedValues(entry[2], "rate")
		if len(rates) == 0 {
			continue
		}
		if currency == order.Currency {
			rate, _ = parse.Money(trimDecimals(rates[0]))
		}
		if strings.Contains(entry[2], `"is_main"`) {
			base, baseRate = currency, trimDecimals(rates[0])
		}
	}
	return divided(rate, baseRate), base
}

// trimDecimals drops most of the fifty decimals with which older PHP serialises a float.
func trimDecimals(number string) string { return number[:min(len(number), 20)] }
