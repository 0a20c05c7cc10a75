package woo

import (
	"strconv"
	"strings"
)

const longestNumber = 64 // bytes

// numberKeys are where plugins keep the order number that they show, the whole number before its bare counter.
var numberKeys = []string{
	"_order_number_formatted",             // Sequential Order Numbers Pro (SkyVerge)
	"_alg_wc_full_custom_order_number",    // Custom Order Numbers (Tyche)
	"_ywson_custom_number_order_complete", // YITH Sequential Order Number
	"_order_number",                       // Sequential Order Numbers (SkyVerge, WebToffee)
	"_alg_wc_custom_order_number",         // Custom Order Numbers, older releases
	"_wcj_order_number",                   // Booster
}

// ownNumber is empty where the merchant sees the id.
func ownNumber(r *record) string {
	number := strings.TrimPrefix(r.firstMeta(numberKeys), "#")
	if number == "" || len(number) > longestNumber || number == strconv.FormatInt(r.id, 10) {
		return ""
	}
	return number
}
