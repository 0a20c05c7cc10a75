package woo_test

import (
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestRatesThatPluginsStore(t *testing.T) {
	const listed = `a:2:{s:3:"USD";a:2:{s:4:"rate";s:1:"1";s:7:"is_main";i:1;}s:3:"EUR";a:1:{s:4:"rate";d:0.8;}}`
	inEuros := func(m meta) mockshop.Order { return mockshop.Order{Currency: "EUR", Meta: m} }
	rate := func(o *models.Order) string { return o.ExchangeRate.String() + o.RateCurrency }
	checkExamples(t, rate, map[string]example[string]{
		"WooPayments": {inEuros(meta{"_wcpay_multi_currency_order_exchange_rate": "0.8"}), "0.8USD"},
		"FOX, on another base": {
			inEuros(meta{"_woocs_order_rate": "1.2", "_woocs_order_base_currency": "gbp"}), "1.2GBP",
		},
		"Aelia's total":          {inEuros(meta{"_order_total_base_currency": "125"}), "0.8USD"},
		"Aelia's rate":           {inEuros(meta{"_base_currency_exchange_rate": "1.25"}), "0.8USD"},
		"CURCY":                  {inEuros(meta{"wmc_order_info": listed}), "0.8USD"},
		"YayCurrency":            {inEuros(meta{"yay_currency_order_rate": "0.8"}), "0.8USD"},
		"Price Based on Country": {inEuros(meta{"_wcpbc_base_exchange_rate": "1.25"}), "0.8USD"},
		"TIV.NET":                {inEuros(meta{"_woomc_rate": "1.25"}), "0.8USD"},
		"a rate never given":     {inEuros(meta{"_wcpbc_base_exchange_rate": "1"}), "0"},
		"a rate of zero":         {inEuros(meta{"_base_currency_exchange_rate": "0"}), "0"},
		"no number":              {inEuros(meta{"_woocs_order_rate": "1e999999999"}), "0"},
		"the shop's currency":    {marked("_woocs_order_rate", "0.8"), "0"},
	})
}
