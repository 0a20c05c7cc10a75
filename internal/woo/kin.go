package woo

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// parentKeys are where plugins that sell more after the checkout name the order that came first.
var parentKeys = []string{
	"_cartflows_offer_parent_id", // CartFlows
	"_wfocu_primary_order",       // FunnelKit
}

// kin knows which orders name another as their parent, whether or not either is live.
type kin struct {
	parents  map[int64]int64
	children map[int64][]int64
}

func newKin() kin { return kin{map[int64]int64{}, map[int64][]int64{}} }

// link takes the oldest parent where an order names several, so that the order of the rows does not matter.
func (k kin) link(row row) {
	child, parent := row[0].int(), row[1].int()
	if parent <= 0 || parent == child {
		return
	}
	k.children[parent] = append(k.children[parent], child)
	if known, has := k.parents[child]; !has || parent < known {
		k.parents[child] = parent
	}
}

// relatives gives the ids that are related to some ids, however distantly, and are not among them.
func (k kin) relatives(ids []int64) []int64 {
	if len(k.parents) == 0 {
		return nil
	}
	seen := map[int64]bool{0: true}
	for _, id := range ids {
		seen[id] = true
	}
	all := slices.Clone(ids)
	for i := 0; i < len(all); i++ {
		for _, other := range append([]int64{k.parents[all[i]]}, k.children[all[i]]...) {
			if !seen[other] {
				seen[other] = true
				all = append(all, other)
			}
		}
	}
	return slices.Sorted(slices.Values(all[len(ids):]))
}

// linkQueries give each child's id and its parent's: by the parent column of the row o, and by the meta m. A parent
// that is something else, such as a subscription, makes no family. One that is gone has left its children one.
func (b *batch) linkQueries() (byColumn, byMeta string) {
	l := b.layout
	byColumn = fmt.Sprintf(`SELECT o.%[2]s, o.%[3]s FROM {}%[1]s o LEFT JOIN {}%[1]s p ON p.%[2]s = o.%[3]s
		WHERE o.%[3]s > 0 AND %[4]s = '%[6]s' AND (p.%[2]s IS NULL OR %[5]s = '%[6]s')`,
		l.orders, l.id, l.parent, b.exact("o."+l.kind), b.exact("p."+l.kind), kindOrder)
	byMeta = fmt.Sprintf("SELECT m.%s, m.meta_value FROM {}%s m WHERE m.meta_key IN (%s)",
		l.metaOwner, l.meta, quoted(parentKeys))
	return byColumn, byMeta
}

func (b *batch) readAllKin(ctx context.Context) (kin, error) {
	found := newKin()
	byColumn, byMeta := b.linkQueries()
	if err := b.each(ctx, byColumn, found.link); err != nil {
		return found, err
	}
	return found, b.each(ctx, byMeta, found.link)
}

// readKinOf follows the links up and down from some ids, until no new order turns up.
func (b *batch) readKinOf(ctx context.Context, ids []int64) (kin, error) {
	l, found := b.layout, newKin()
	byColumn, byMeta := b.linkQueries()
	queries := []string{
		byColumn + " AND o." + l.id + " IN ({ids})",
		byColumn + " AND o." + l.parent + " IN ({ids})",
		strings.Replace(byMeta, "m.meta_key", b.exact("m.meta_key"), 1) + " AND m." + l.metaOwner + " IN ({ids})",
		byMeta + " AND m.meta_value + 0 IN ({ids})",
	}
	asked := map[int64]bool{}
	for next := ids; len(next) > 0; {
		for _, query := range queries {
			if err := b.eachIn(ctx, query, next, found.link); err != nil {
				return found, err
			}
		}
		for _, id := range next {
			asked[id] = true
		}
		next = found.relatives(slices.Collect(maps.Keys(asked)))
	}
	return found, nil
}
