package woo

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

// share is what a child order is to its parent.
type share int

const (
	shareUnknown share = iota
	// shareRepeated is some of what the parent has already, as a vendor's part of a basket is.
	shareRepeated
	// shareAdded is more goods for more money.
	shareAdded
	// shareBalance is more money for the parent's goods.
	shareBalance
)

// viaShares knows a child by its created_via.
var viaShares = newNames([]named[share]{
	// Dokan has dokan, WC Marketplace wcmp_vendor_order, and MultiVendorX mvx_vendor_order.
	{shareRepeated, []string{"dokan", "wcmp", "mvx", "wcfm", "wcfmmp", "wcmv", "marketking", "*vendor*", "*suborder*"}},
	{shareAdded, []string{"*upsell*", "*downsell*", "upstroke", "cartflows", "funnelkit"}},
	{shareBalance, []string{"*deposit*", "*instalment*", "*installment*", "balance"}},
})

// splitKey is on a parent that Dokan has split.
const splitKey = "has_sub_order"

// splitTime is how soon after the checkout a plugin has split an order.
const splitTime = 2 * time.Minute

// part is a child order that belongs to its parent's purchase.
type part struct {
	*models.Order
	share share
}

// isPart is false for a child that is a purchase of its own.
func isPart(parent *models.Order, child part, r *record) bool {
	isRenewal := child.Traces.Origin == models.OriginSubscription || isSet(r.meta(earlyRenewalKey))
	switch {
	case child.Currency != parent.Currency:
		return false
	case child.share == shareRepeated && (parent.Email != "" || parent.Anonymized):
		return true // staff may correct or erase the email on the parent alone
	case child.Email != "" && child.Email != parent.Email:
		return false
	}
	return child.share == shareRepeated || !isRenewal
}

func namedShare(child *models.Order, r *record) share {
	if r.firstMeta(parentKeys) != "" {
		return shareAdded
	}
	return viaShares.find(child.Traces.CreatedVia)
}

// workOutShares settles the parts that no plugin has named, by their goods, their sums and their times.
func workOutShares(parent *models.Order, isSplit bool, parts []part) {
	var alike []*models.Order // those with nothing that the parent lacks
	for _, p := range parts {
		if (p.share == shareUnknown || p.share == shareBalance) && holdsAll(parent, p.Order) {
			alike = append(alike, p.Order)
		}
	}
	addUp := len(alike) > 1 && holdsAll(parent, alike...) && isAbout(totalOf(alike), parent.Total)
	splitOff := isSplit || wereSplitOff(parent, alike)
	for i, p := range parts {
		switch {
		case !slices.Contains(alike, p.Order):
			if p.share != shareRepeated {
				parts[i].share = shareAdded
			}
		case addUp, splitOff && p.share == shareUnknown:
			parts[i].share = shareRepeated
		default:
			parts[i].share = shareBalance
		}
	}
}

// wereSplitOff is true of children that were made with the parent, and have no more than it between them.
func wereSplitOff(parent *models.Order, children []*models.Order) bool {
	total := totalOf(children)
	isWhole := isAbout(total, parent.Total)
	for _, child := range children {
		if child.CreatedAt.Sub(parent.CreatedAt).Abs() > splitTime || (len(child.Lines) == 0 && !isWhole) {
			return false
		}
	}
	return holdsAll(parent, children...) && (isWhole || total.LessThan(parent.Total))
}

// goods tells one product from another, also where it has no id.
type goods struct {
	product, variation int64
	name               string
}

func goodsOf(line models.Line) goods {
	if line.ProductID == 0 {
		return goods{name: line.Name}
	}
	return goods{product: line.ProductID, variation: line.VariationID}
}

// holdsAll reports whether a parent has every unit that some children have. One with no lines may have anything.
func holdsAll(parent *models.Order, children ...*models.Order) bool {
	if len(parent.Lines) == 0 {
		return true
	}
	spare := map[goods]int{}
	for _, line := range parent.Lines {
		spare[goodsOf(line)] += line.Quantity
	}
	for _, child := range children {
		for _, line := range child.Lines {
			spare[goodsOf(line)] -= line.Quantity
			if spare[goodsOf(line)] < 0 {
				return false
			}
		}
	}
	return true
}

func totalOf(orders []*models.Order) (total decimal.Decimal) {
	for _, order := range orders {
		total = total.Add(order.Total)
	}
	return total
}

// isAbout allows a hundredth for the rounding of shared tax and shipping.
func isAbout(amount, whole decimal.Decimal) bool {
	return amount.Sub(whole).Abs().LessThanOrEqual(whole.Shift(-2))
}
