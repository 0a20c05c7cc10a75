package checkout

import (
	"fmt"
	"math"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout/watch"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (a *Attempt) mailbox() models.Fingerprint { return a.sighting.Traits[watch.Mailbox] }

// sightingOf describes an attempt as sightingOfOrder does the order that it becomes.
func (g *Gate) sightingOf(a *Attempt) watch.Sighting {
	shopper, prints := &a.Shopper, a.Order.Fingerprints
	seen := watch.Sighting{At: a.Now.UnixMilli(), Gateway: g.Hasher.Label("gateway", shopper.Gateway)}
	seen.Traits[watch.Mailbox] = g.Hasher.Mailbox(shopper.Email)
	seen.Traits[watch.IP] = prints.IP
	seen.Traits[watch.Browser] = prints.UserAgent
	seen.Traits[watch.Phone] = prints.Phone
	seen.Traits[watch.Address] = prints.BillingAddress
	lines := a.Order.Lines
	total, known := shopper.Basket.Total.Value()
	if !known {
		for _, line := range lines {
			total = total.Add(line.Total)
		}
	}
	g.describeBasket(&seen, lines, total, known || total.IsPositive())
	if len(shopper.Basket.Currency) == 3 {
		seen.Currency = shopper.Basket.Currency
	}

	// A stranger is somebody new with each email and each address. A customer is one person wherever they are.
	seen.Known = a.trust != stranger
	who := seen.Traits[watch.Mailbox].String()
	if !seen.Known {
		who += shopper.IP
	}
	seen.Shopper = g.Hasher.Label("shopper", who)
	return seen
}

func (g *Gate) sightingOfOrder(order *models.Order) watch.Sighting {
	prints := order.Fingerprints
	seen := watch.Sighting{
		Shopper:  g.Hasher.Label("order", fmt.Sprint(order.ID)),
		At:       order.CreatedAt.UnixMilli(),
		Gateway:  g.Hasher.Label("gateway", order.Gateway),
		Currency: fmt.Sprintf("%.3s", order.Currency),
	}
	seen.Traits[watch.Mailbox] = prints.Mailbox
	seen.Traits[watch.IP] = prints.IP
	seen.Traits[watch.Browser] = prints.UserAgent
	seen.Traits[watch.Phone] = prints.Phone
	seen.Traits[watch.Address] = prints.BillingAddress
	g.describeBasket(&seen, order.Lines, order.Total, !order.TotalUnknown)
	return seen
}

func (g *Gate) describeBasket(seen *watch.Sighting, lines []models.Line, total decimal.Decimal, known bool) {
	size := "unknown"
	seen.Total = math.MaxFloat32 // so that it is not taken for cheap
	if known {
		seen.Total = float32(total.InexactFloat64())
		size = sizeOf(total)
		seen.Traits[watch.Price] = g.Hasher.Label("price", size)
	}
	products := make([]int64, 0, len(lines))
	for _, line := range lines {
		if line.ProductID != 0 {
			products = append(products, line.ProductID)
		}
	}
	if len(products) > 0 {
		slices.Sort(products)
		seen.Traits[watch.Goods] = g.Hasher.Label("goods", fmt.Sprint(size, slices.Compact(products)))
	}
}

// sizeOf tells apart nothing at all, as when a card is added, and totals under 5, under 50, under 500 and so on.
func sizeOf(total decimal.Decimal) string {
	if total.IsZero() {
		return "nothing"
	}
	return fmt.Sprint(len(total.Add(total).Floor().String()))
}
