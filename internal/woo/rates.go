package woo

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

const rateDecimals = 16

// rateSource is where a currency plugin keeps an order's rate.
type rateSource struct {
	key string
	// baseKey has the currency that the rate is against. Without it, that is the shop's.
	baseKey string
	// read gives how much of the order's currency bought one unit of the base, or zero, and the base if it knows it.
	read func(value string, order *models.Order) (rate decimal.Decimal, base string)
	// oneIsUnset is for plugins that store 1 where the merchant has given no rate.
	oneIsUnset bool
}

func (s rateSource) metaKeys() []string { return []string{s.key, s.baseKey} }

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

func (b builder) setRate(order *models.Order, r *record) {
	if order.Currency == b.info.Currency {
		return
	}
	for _, source := range rateSources {
		rate, base := source.read(r.rawMeta(source.key), order)
		if !rate.IsPositive() || (source.oneIsUnset && rate.Equal(one)) {
			continue
		}
		order.ExchangeRate = rate
		order.RateCurrency = cmp.Or(base, strings.ToUpper(r.meta(source.baseKey)), b.info.Currency)
		return
	}
}

func perBaseUnit(value string, _ *models.Order) (rate decimal.Decimal, base string) {
	rate, _ = parseMoney(value)
	return rate, ""
}

func inBaseUnits(value string, _ *models.Order) (rate decimal.Decimal, base string) {
	return divided(one, value), ""
}

func fromBaseTotal(value string, order *models.Order) (rate decimal.Decimal, base string) {
	return divided(order.Total, value), ""
}

func divided(amount decimal.Decimal, by string) decimal.Decimal {
	divisor, _ := parseMoney(by)
	if !divisor.IsPositive() {
		return decimal.Decimal{}
	}
	return amount.DivRound(divisor, rateDecimals)
}

var listedCurrency = regexp.MustCompile(`"([A-Z]{3})";a:\d+:\{([^}]*)`)

// fromCurrencyList reads a serialised list of all the shop's currencies, each with its rate, and one with is_main.
func fromCurrencyList(list string, order *models.Order) (rate decimal.Decimal, base string) {
	baseRate := "1"
	for _, entry := range listedCurrency.FindAllStringSubmatch(list, -1) {
		currency, rates := entry[1], serializedValues(entry[2], "rate")
		if len(rates) == 0 {
			continue
		}
		if currency == order.Currency {
			rate, _ = parseMoney(shortened(rates[0]))
		}
		if strings.Contains(entry[2], `"is_main"`) {
			base, baseRate = currency, shortened(rates[0])
		}
	}
	return divided(rate, baseRate), base
}

// shortened drops the fifty decimals with which older PHP serialises a float.
func shortened(number string) string { return number[:min(len(number), 20)] }
