package woo

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

// splitTime is the longest time after checkout that a plugin takes to split an order.
const splitTime = 2 * time.Minute

// parentLinks records which orders name another order as their parent, whether or not either order is live.
type parentLinks struct {
	parents  map[int64]int64
	children map[int64][]int64
}

func newParentLinks() parentLinks { return parentLinks{map[int64]int64{}, map[int64][]int64{}} }

// add takes a row of linkQueries. If an order names several parents, the oldest counts, whatever the order of the rows.
func (l parentLinks) add(row row) {
	child, parent := row[0].int(), row[1].int()
	if parent <= 0 || parent == child {
		return
	}
	l.children[parent] = append(l.children[parent], child)
	if known, has := l.parents[child]; !has || parent < known {
		l.parents[child] = parent
	}
}

// relatives returns the other ids that are linked to some ids, directly or through other orders.
func (l parentLinks) relatives(ids []int64) []int64 {
	if len(l.parents) == 0 {
		return nil
	}
	seen := map[int64]bool{0: true}
	for _, id := range ids {
		seen[id] = true
	}
	all := slices.Clone(ids)
	for i := 0; i < len(all); i++ {
		for _, other := range append([]int64{l.parents[all[i]]}, l.children[all[i]]...) {
			if !seen[other] {
				seen[other] = true
				all = append(all, other)
			}
		}
	}
	return slices.Sorted(slices.Values(all[len(ids):]))
}

// linkQueries select the id of each child and of its parent: one from the parent column of the row o, and one from the
// meta row m. A parent that is not an order, such as a subscription, links nothing. A deleted parent still links its
// children to each other.
func (r *Reader) linkQueries() (byColumn, byMeta string) {
	l := r.layout
	byColumn = fmt.Sprintf(`SELECT o.%[2]s, o.%[3]s FROM {}%[1]s o LEFT JOIN {}%[1]s p ON p.%[2]s = o.%[3]s
		WHERE o.%[3]s > 0 AND %[4]s = '%[6]s' AND (p.%[2]s IS NULL OR %[5]s = '%[6]s')`,
		l.orders, l.id, l.parent, r.exact("o."+l.kind), r.exact("p."+l.kind), kindOrder)
	byMeta = fmt.Sprintf("SELECT m.%s, m.meta_value FROM {}%s m WHERE m.meta_key IN (%s)",
		l.metaOwner, l.meta, quoted(plugins.ParentKeys))
	return byColumn, byMeta
}

func (r *Reader) readAllLinks(ctx context.Context) (parentLinks, error) {
	links := newParentLinks()
	byColumn, byMeta := r.linkQueries()
	if err := r.each(ctx, byColumn, links.add); err != nil {
		return links, err
	}
	return links, r.each(ctx, byMeta, links.add)
}

// readLinksOf follows the links up and down from some ids until it finds no new order.
func (r *Reader) readLinksOf(ctx context.Context, ids []int64) (parentLinks, error) {
	l, links := r.layout, newParentLinks()
	byColumn, byMeta := r.linkQueries()
	queries := []string{
		byColumn + " AND o." + l.id + " IN ({ids})",
		byColumn + " AND o." + l.parent + " IN ({ids})",
		strings.Replace(byMeta, "m.meta_key", r.exact("m.meta_key"), 1) + " AND m." + l.metaOwner + " IN ({ids})",
		byMeta + " AND m.meta_value + 0 IN ({ids})",
	}
	asked := map[int64]bool{}
	for next := ids; len(next) > 0; {
		for _, query := range queries {
			if err := r.eachIn(ctx, query, next, links.add); err != nil {
				return links, err
			}
		}
		for _, id := range next {
			asked[id] = true
		}
		next = links.relatives(slices.Collect(maps.Keys(asked)))
	}
	return links, nil
}

// part is a child order that belongs to its parent's purchase.
type part struct {
	*models.Order
	kind plugins.ChildKind
}

// joinFamilies merges each parent and its parts into one purchase. The orders must be sorted by id.
func (b *batch) joinFamilies(orders []*models.Order) {
	if len(b.links.parents) == 0 {
		return
	}
	byID := make(map[int64]*models.Order, len(orders))
	for _, order := range orders {
		byID[order.ID] = order
	}
	partsOf, isChild := map[int64][]part{}, map[int64]bool{}
	for _, order := range orders {
		parent, r := byID[b.links.parents[order.ID]], b.records[order.ID]
		if parent == nil {
			continue
		}
		child := part{order, r.meta.ChildKind(order.Traces.CreatedVia)}
		if isPart(parent, child, r) {
			partsOf[parent.ID] = append(partsOf[parent.ID], child)
			isChild[order.ID] = true
		}
	}
	// Orders that name each other in a cycle have no root, and stay separate.
	for _, order := range orders {
		if !isChild[order.ID] {
			b.mergeParts(order, order, partsOf)
			slices.Sort(order.Parts)
		}
	}
}

// isPart reports whether a child belongs to its parent's purchase, or is a purchase of its own.
func isPart(parent *models.Order, child part, r *record) bool {
	isRenewal := child.Traces.Origin == models.OriginSubscription || r.meta.IsEarlyRenewal()
	switch {
	case child.Currency != parent.Currency:
		return false
	case child.kind == plugins.ChildSuborder && (parent.Email != "" || parent.Anonymized):
		return true // staff may correct or erase the email on the parent alone
	case child.Email != "" && child.Email != parent.Email:
		return false
	}
	return child.kind == plugins.ChildSuborder || !isRenewal
}

// mergeParts merges a parent's parts into the parent, after merging their own parts into them.
func (b *batch) mergeParts(root, parent *models.Order, partsOf map[int64][]part) {
	parts := partsOf[parent.ID]
	if len(parts) == 0 {
		return
	}
	inferKinds(parent, b.records[parent.ID].meta.HasSuborders(), parts)
	for _, p := range parts {
		p.PartOf = root.ID
		if p.Email != "" && p.Email != root.Email {
			p.CustomerID, p.Email, p.Name, p.Fingerprints = root.CustomerID, root.Email, root.Name, root.Fingerprints
			p.Anonymized = root.Anonymized
		}
		root.Parts = append(root.Parts, p.ID)
		b.mergeParts(root, p.Order, partsOf)
	}
	addsNothing := func(p part) bool { return p.kind != plugins.ChildSuborder && !wasPaid(p.Order) }
	parts = slices.DeleteFunc(slices.Clone(parts), addsNothing)
	merged := newPurchase(parent, parts)
	// Suborders are merged first, while the parent's total and refunds are still only its own.
	for _, p := range parts {
		if p.kind == plugins.ChildSuborder {
			merged.addSuborder(p)
		}
	}
	for _, p := range parts {
		if p.kind != plugins.ChildSuborder {
			merged.addExtraOrder(p)
		}
	}
	merged.finish()
}

// wasPaid reports whether an upsell or a balance was paid, or will be paid on delivery.
func wasPaid(order *models.Order) bool {
	switch order.Status {
	case models.StatusPending, models.StatusCancelled, models.StatusFailed:
		return len(order.Disputes) > 0
	case models.StatusProcessing, models.StatusCompleted:
		return true
	}
	return !order.PaidAt.IsZero() || hasShipped(order)
}

func hasShipped(order *models.Order) bool {
	return !order.CompletedAt.IsZero() || !order.Traces.FulfilledAt.IsZero() || order.Status == models.StatusCompleted
}

// mayHaveShipped is also true for an order that has been in a custom status, whose meaning is not known here.
func mayHaveShipped(order *models.Order) bool {
	maybeShipped := func(status string) bool {
		return status == models.StatusCompleted || (status != "" && !plugins.IsCoreStatus(status))
	}
	inHistory := func(change models.StatusChange) bool { return maybeShipped(change.From) || maybeShipped(change.To) }
	return hasShipped(order) || maybeShipped(order.Status) || slices.ContainsFunc(order.Traces.Statuses, inHistory)
}

// inferKinds decides the kind of the parts that no plugin has identified, from their goods, totals and times.
func inferKinds(parent *models.Order, isSplit bool, parts []part) {
	var contained []*models.Order // the parts whose goods are all on the parent
	for _, p := range parts {
		if (p.kind == plugins.ChildUnknown || p.kind == plugins.ChildBalance) && hasAllGoods(parent, p.Order) {
			contained = append(contained, p.Order)
		}
	}
	addUp := len(contained) > 1 && hasAllGoods(parent, contained...) && isAbout(totalOf(contained), parent.Total)
	splitOff := isSplit || wereSplitOff(parent, contained)
	for i, p := range parts {
		switch {
		case !slices.Contains(contained, p.Order):
			if p.kind != plugins.ChildSuborder {
				parts[i].kind = plugins.ChildUpsell
			}
		case addUp, splitOff && p.kind == plugins.ChildUnknown:
			parts[i].kind = plugins.ChildSuborder
		default:
			parts[i].kind = plugins.ChildBalance
		}
	}
}

// wereSplitOff reports whether some children were created with the parent and together do not exceed it.
func wereSplitOff(parent *models.Order, children []*models.Order) bool {
	total := totalOf(children)
	isWhole := isAbout(total, parent.Total)
	for _, child := range children {
		if child.CreatedAt.Sub(parent.CreatedAt).Abs() > splitTime || (len(child.Lines) == 0 && !isWhole) {
			return false
		}
	}
	return hasAllGoods(parent, children...) && (isWhole || total.LessThan(parent.Total))
}

// productKey identifies a product by its ids, or by its name if it has no id.
type productKey struct {
	product, variation int64
	name               string
}

func productKeyOf(line models.Line) productKey {
	if line.ProductID == 0 {
		return productKey{name: line.Name}
	}
	return productKey{product: line.ProductID, variation: line.VariationID}
}

// hasAllGoods reports whether a parent has every unit that some children have. It is true for a parent without lines.
func hasAllGoods(parent *models.Order, children ...*models.Order) bool {
	if len(parent.Lines) == 0 {
		return true
	}
	spare := map[productKey]int{}
	for _, line := range parent.Lines {
		spare[productKeyOf(line)] += line.Quantity
	}
	for _, child := range children {
		for _, line := range child.Lines {
			spare[productKeyOf(line)] -= line.Quantity
			if spare[productKeyOf(line)] < 0 {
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

// isAbout allows a difference of 1%, for the rounding of tax and shipping that were shared out.
func isAbout(amount, whole decimal.Decimal) bool {
	return amount.Sub(whole).Abs().LessThanOrEqual(whole.Shift(-2))
}
