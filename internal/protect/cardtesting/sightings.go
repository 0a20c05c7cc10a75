package cardtesting

import (
	"fmt"
	"math"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting/watch"
	"github.com/goodfaith-dev/goodfaith/models"
)

// sightingOf describes an attempt as sightingOfOrder does the order that it becomes.
func (d *Defence) sightingOf(a *Attempt, level trust) watch.Sighting {
	prints := a.Order.Fingerprints
	seen := watch.Sighting{At: a.Now.UnixMilli(), Gateway: d.hasher.Label("gateway", a.Gateway)}
	seen.Traits[watch.Mailbox] = d.hasher.Mailbox(a.Email)
	seen.Traits[watch.IP] = prints.IP
	seen.Traits[watch.Browser] = prints.UserAgent
	seen.Traits[watch.Phone] = prints.Phone
	seen.Traits[watch.Address] = prints.BillingAddress
	lines := a.Order.Lines
	total, known := a.Order.Total, !a.Order.TotalUnknown
	if !known {
		for _, line := range lines {
			total = total.Add(line.Total)
		}
	}
	d.describeBasket(&seen, lines, total, known || total.IsPositive())
	if len(a.TypedCurrency) == 3 {
		seen.Currency = a.TypedCurrency
	}

	// A stranger counts as a new shopper with each email and IP address. A customer is one shopper at any address.
	seen.Known = level != stranger
	who := seen.Traits[watch.Mailbox].String()
	if !seen.Known {
		who += a.IP
	}
	seen.Shopper = d.hasher.Label("shopper", who)
	return seen
}

func (d *Defence) sightingOfOrder(order *models.Order) watch.Sighting {
	prints := order.Fingerprints
	seen := watch.Sighting{
		Shopper:  d.hasher.Label("order", fmt.Sprint(order.ID)),
		At:       order.CreatedAt.UnixMilli(),
		Gateway:  d.hasher.Label("gateway", order.Gateway),
		Currency: fmt.Sprintf("%.3s", order.Currency),
	}
	seen.Traits[watch.Mailbox] = prints.Mailbox
	seen.Traits[watch.IP] = prints.IP
	seen.Traits[watch.Browser] = prints.UserAgent
	seen.Traits[watch.Phone] = prints.Phone
	seen.Traits[watch.Address] = prints.BillingAddress
	d.describeBasket(&seen, order.Lines, order.Total, !order.TotalUnknown)
	return seen
}

func (d *Defence) describeBasket(seen *watch.Sighting, lines []models.Line, total decimal.Decimal, known bool) {
	size := "unknown"
	seen.Total = math.MaxFloat32 // so that it is not taken for cheap
	if known {
		seen.Total = float32(total.InexactFloat64())
		size = sizeOf(total)
		seen.Traits[watch.Price] = d.hasher.Label("price", size)
	}
	products := make([]int64, 0, len(lines))
	for _, line := range lines {
		if line.ProductID != 0 {
			products = append(products, line.ProductID)
		}
	}
	if len(products) > 0 {
		slices.Sort(products)
		seen.Traits[watch.Goods] = d.hasher.Label("goods", fmt.Sprint(size, slices.Compact(products)))
	}
}

// sizeOf tells apart nothing at all, as when a card is added, and totals under 5, under 50, under 500 and so on.
func sizeOf(total decimal.Decimal) string {
	if total.IsZero() {
		return "nothing"
	}
	return fmt.Sprint(len(total.Add(total).Floor().String()))
}
