package woo

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// record is an order or a refund as the tables have it, before anything is made of it.
type record struct {
	id, parentID int64
	fields       [fieldCount]string
	metaIDs      [fieldCount]int64
	refunds      []*record
	items        []*item
	notes        []note
}

// batch is some orders with everything that belongs to them. It takes a fixed number of queries to read.
type batch struct {
	*Reader
	source
	orders     []*record // by id
	records    map[int64]*record
	categories map[int64][]int64 // by product
}

func (b *batch) read(ctx context.Context, ids []int64) error {
	b.records = make(map[int64]*record, len(ids))
	err := b.readHeads(ctx, b.layout.id, kindOrder, ids, func(order *record) {
		if !slices.Contains(deadStatuses, order.fields[fStatus]) {
			b.records[order.id] = order
		}
	})
	if err != nil {
		return err
	}
	orderIDs := slices.Sorted(maps.Keys(b.records))
	for _, id := range orderIDs {
		b.orders = append(b.orders, b.records[id])
	}
	// A refund's own status is not asked: the two layouts treat it differently when the order is trashed.
	err = b.readHeads(ctx, b.layout.parent, kindRefund, orderIDs, func(refund *record) {
		parent := b.records[refund.parentID]
		b.records[refund.id], parent.refunds = refund, append(parent.refunds, refund)
	})
	if err != nil {
		return err
	}
	allIDs := slices.Sorted(maps.Keys(b.records))
	if err := b.readMeta(ctx, allIDs); err != nil {
		return err
	}
	if err := b.readItems(ctx, allIDs); err != nil {
		return err
	}
	if err := b.readCategories(ctx); err != nil {
		return err
	}
	return b.readNotes(ctx, orderIDs)
}

func (b *batch) readHeads(ctx context.Context, by, kind string, ids []int64, visit func(*record)) error {
	l := b.layout
	columns := []string{"o." + l.id, "o." + l.parent}
	for _, column := range l.columns {
		columns = append(columns, column.sql)
	}
	query := fmt.Sprintf("SELECT %s FROM {}%s o %s WHERE o.%s IN ({ids}) AND %s = '%s'",
		strings.Join(columns, ", "), l.orders, l.joins, by, b.exact("o."+l.kind), kind)
	return b.eachIn(ctx, query, ids, func(row row) {
		head := &record{id: row[0].int(), parentID: row[1].int()}
		for i, column := range l.columns {
			head.fields[column.field] = row[2+i].text()
		}
		visit(head)
	})
}

// readMeta keeps the oldest row where a key is there twice, as WooCommerce does.
func (b *batch) readMeta(ctx context.Context, ids []int64) error {
	l := b.layout
	query := fmt.Sprintf("SELECT %s, %s, meta_key, meta_value FROM {}%s WHERE %[1]s IN ({ids}) AND %[4]s IN (%[5]s)",
		l.metaOwner, l.metaID, l.meta, b.exact("meta_key"), l.metaKeys())
	return b.eachIn(ctx, query, ids, func(row row) {
		owner, id, field := b.records[row[0].int()], row[1].int(), l.metaFields[string(row[2].bytes)]
		if owner.metaIDs[field] == 0 || id < owner.metaIDs[field] {
			owner.metaIDs[field], owner.fields[field] = id, row[3].text()
		}
	})
}
