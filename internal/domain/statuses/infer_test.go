package statuses

import (
	"reflect"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

func TestWhatANameSays(t *testing.T) {
	for meaning, names := range map[models.Meaning][]string{
		models.MeaningSent: {
			"delivered", "shipped", "partial-shipped", "out-for-delivery", "picked-up", "return-requested",
			"return-cancelled", "entregado",
		},
		models.MeaningPaid:     {"packing", "ready-to-ship", "awaiting-shipment", "ready-for-pickup", "to-be-shipped"},
		models.MeaningUnpaid:   {"awaiting-payment", "not-paid", "pending-deposit", "ywraq-new", "payment-failed"},
		models.MeaningReturned: {"returned", "retoure", "partially-refunded"},
		models.MeaningRefused: {
			"rto", "rto-delivered", "return-to-sender", "not-delivered", "delivery-failed", "refused",
		},
		models.MeaningCancelled: {"cancelled-by-shop", "storniert", "fraud"},
		"": {
			"toimitettu", "%d0%b3%d0%be%d1%82%d0%be%d0%b2", "cancel-request", "fraud-check", "not-shipped",
			"payment-done", "",
		},
	} {
		for _, name := range names {
			if got := OfName(name); got != meaning {
				t.Errorf("%q is read as %q, not as %q", name, got, meaning)
			}
		}
	}
}

var now = time.Date(2026, time.December, 1, 0, 0, 0, 0, time.UTC)

// group is some orders that are alike. Its traits are paid, completed, refunded and on delivery, by their initials.
type group struct {
	count, daysOld int
	status, traits string
}

func (g group) order() *models.Order {
	order := &models.Order{Status: g.status, CreatedAt: now.AddDate(0, 0, -g.daysOld), Total: decimal.NewFromInt(10)}
	for _, trait := range g.traits {
		switch trait {
		case 'p':
			order.PaidAt = order.CreatedAt
		case 'c':
			order.CompletedAt = order.CreatedAt
		case 'r':
			order.Refunds = []models.Refund{{Amount: order.Total}}
		case 'd':
			order.Traces.Payment = models.PaymentOnDelivery
		}
	}
	return order
}

func censusOf(groups ...group) (census Census) {
	for _, g := range groups {
		for range g.count {
			census.Add(g.order(), +1, now)
		}
	}
	return census
}

func TestWhatOrdersShowOfAnUnknownStatus(t *testing.T) {
	completed := group{100, 60, "completed", "pc"}
	for name, c := range map[string]struct {
		groups []group
		want   models.Meaning
	}{
		"paid orders rest in it":           {[]group{completed, {10, 60, "x", "p"}}, models.MeaningSent},
		"a few are stuck in it":            {[]group{completed, {9, 60, "x", "p"}}, models.MeaningPaid},
		"a few, and the shop has no other": {[]group{{3, 60, "x", "p"}}, models.MeaningSent},
		"paid orders pass through it":      {[]group{completed, {30, 2, "x", "p"}}, models.MeaningPaid},
		"it follows completion":            {[]group{completed, {2, 1, "x", "pc"}}, models.MeaningSent},
		"its orders are refunded":          {[]group{completed, {4, 60, "x", "pcr"}}, models.MeaningReturned},
		"nobody pays":                      {[]group{completed, {30, 60, "x", ""}}, models.MeaningUnpaid},
		"an invoicing shop ends there": {
			[]group{{3, 60, "completed", "pc"}, {90, 60, "x", ""}}, models.MeaningSent,
		},
		"cash on delivery ends there": {[]group{completed, {40, 60, "x", "d"}}, models.MeaningSent},
		"delivered cash ends elsewhere": {
			[]group{{100, 60, "completed", "pcd"}, {12, 60, "x", "d"}}, models.MeaningRefused,
		},
		"too few parcels to tell":  {[]group{completed, {6, 60, "x", "d"}}, models.MeaningCancelled},
		"parcels are on their way": {[]group{completed, {6, 2, "x", "d"}}, models.MeaningPaid},
	} {
		if got := Infer(censusOf(c.groups...), nil, now).Habits.Statuses["x"]; got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestWhetherAShopCompletesItsOrders(t *testing.T) {
	for name, c := range map[string]struct {
		groups     []group
		leavesOpen bool
	}{
		"never":                   {[]group{{3, 15, "processing", "p"}}, true},
		"a new shop":              {[]group{{50, 13, "processing", "p"}}, false},
		"with some forgotten":     {[]group{{40, 60, "completed", "pc"}, {40, 60, "processing", "p"}}, false},
		"only its downloads":      {[]group{{10, 60, "completed", "pc"}, {40, 60, "processing", "p"}}, true},
		"a small shop with a lag": {[]group{{1, 60, "completed", "pc"}, {9, 60, "processing", "p"}}, false},
		"under another name":      {[]group{{40, 60, "delivered", "p"}, {12, 60, "processing", "p"}}, false},
	} {
		if got := Infer(censusOf(c.groups...), nil, now).Habits.LeavesOrdersOpen; got != c.leavesOpen {
			t.Errorf("%s: leaves orders open is %t", name, got)
		}
	}
}

func TestACensusThatAgesEqualsANewOne(t *testing.T) {
	young, gone := group{5, 3, "x", "p"}, group{1, 4, "x", "p"}
	later := now.AddDate(0, 0, 30)
	aged := censusOf(young, gone)
	aged.Age(later)
	aged.Add(gone.order(), -1, later)
	var fresh Census
	for range young.count {
		fresh.Add(young.order(), +1, later)
	}
	if got, want := Infer(aged, nil, later), Infer(fresh, nil, later); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
