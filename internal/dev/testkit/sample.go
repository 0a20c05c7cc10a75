package testkit

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Everything asks for all that follows from the orders, so that two databases can be compared.
const Everything = `{ status { orders customers warnings } segments { customerCount }
	orders(first: 200) { nodes { id status total returnedTotal customer { id } disputes { status } } }
	rings { nodes { id size averageScore } }
	customers { nodes { id email name score segment signals { code points reason } categoryStats { orders returnedOrders refundValue }
		stats { orders liveOrders refundedOrders orderValue refundValue disputes shippingAddresses firstOrderAt lastOrderAt }
		linkedAccounts { customer { id } evidence { fingerprint kinds orderId linkedOrderId since } } } } }`

type expectation struct {
	Orders, RefundedOrders, FullRefunds             int
	OrderValue, RefundValue                         float64
	Signals                                         [][]any
	Linked                                          []string
	Score                                           int
	ReturnRisk, MultiVariantOrders, BracketedOrders int
	Segment                                         string
}

func observed(t *testing.T, customer Value) expectation {
	t.Helper()
	money := func(path string) float64 {
		amount, err := strconv.ParseFloat(customer.Get(path).String(), 64)
		Must(t, err)
		return amount
	}
	got := expectation{
		Orders: customer.Get("stats.orders").Int(), RefundedOrders: customer.Get("stats.refundedOrders").Int(),
		FullRefunds: customer.Get("stats.fullRefunds").Int(), OrderValue: money("stats.orderValue"), RefundValue: money("stats.refundValue"),
		Linked: slices.Sorted(slices.Values(customer.Get("linkedAccounts.customer.email").Strings())),
		Score:  customer.Get("score").Int(), Segment: customer.Get("segment").String(),
		ReturnRisk: customer.Get("returnRisk.score").Int(), MultiVariantOrders: customer.Get("bracketing.multiVariantOrders").Int(),
		BracketedOrders: customer.Get("bracketing.bracketedOrders").Int(),
	}
	for _, signal := range customer.Get("signals").List() {
		got.Signals = append(got.Signals, []any{signal.Get("code").Raw, signal.Get("points").Raw})
	}
	slices.SortStableFunc(got.Signals, func(a, b []any) int { return strings.Compare(fmt.Sprint(a[0]), fmt.Sprint(b[0])) })
	return got
}

// SampleFields are the fields of a customer that CheckSample compares.
const SampleFields = `email score segment signals { code points } linkedAccounts { customer { email } }
	stats { orders refundedOrders fullRefunds orderValue refundValue } returnRisk { score } bracketing { multiVariantOrders bracketedOrders }`

// CheckSample compares every customer with testdata/sample.expected.json.
func CheckSample(t *testing.T, client Client) {
	t.Helper()
	text, err := os.ReadFile(Path("testdata/sample.expected.json"))
	Must(t, err)
	var want map[string]expectation
	Must(t, json.Unmarshal(text, &want))
	got := map[string]expectation{}
	answer := client.Do(`{ customers(first: 200) { nodes { ` + SampleFields + ` } } }`)
	for _, customer := range answer.Get("customers.nodes").List() {
		got[customer.Get("email").String()] = observed(t, customer)
	}
	Equal(t, len(got), 68)
	Equal(t, got, want)
}
