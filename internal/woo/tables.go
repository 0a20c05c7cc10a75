package woo

import (
	"fmt"
	"slices"
	"strings"
)

// content says what a table's rows are, and so what their owner column points at.
type content int

const (
	orders        content = iota // their own owners
	refunds                      // of orders
	rowsOfRecords                // of orders and refunds
	items                        // of orders and refunds
	rowsOfItems
)

// table is some rows that make up orders. They are read either by their owners or from end to end; see Scan.
type table struct {
	name, key, owner string
	holds            content
	columns, filter  string
	// add puts a row into a batch, and passes over one whose owner is not there.
	add func(b *batch, id, owner int64, columns row)
}

func (t table) query(condition string) string {
	return fmt.Sprintf("SELECT %s, %s, %s FROM {}%s WHERE %s AND %s", t.key, t.owner, t.columns, t.name, t.filter, condition)
}

// orderTables lists the tables so that each comes after that of its owners. It leaves out the meta of some fields.
func (r *Reader) orderTables(unwanted ...field) []table {
	tables := []table{r.ordersTable(), r.refundsTable(), r.metaTable(unwanted), r.notesTable(), r.itemsTable(), r.itemMetaTable()}
	if r.layout.sideTables {
		tables = append(tables, addressesTable, operationalTable)
	}
	return tables
}

func (r *Reader) headsTable(holds content, kind, owner string, add func(b *batch, head *record, owner int64)) table {
	l := r.layout
	columns := make([]string, len(l.columns))
	for i, column := range l.columns {
		columns[i] = column.sql
	}
	return table{
		name: l.orders, key: l.id, owner: owner, holds: holds,
		columns: strings.Join(columns, ", "), filter: fmt.Sprintf("%s = '%s'", r.exact(l.kind), kind),
		add: func(b *batch, id, owner int64, row row) {
			head := &record{id: id}
			for i, column := range l.columns {
				head.fields[column.field] = row[i].text()
			}
			add(b, head, owner)
		},
	}
}

func (r *Reader) ordersTable() table {
	return r.headsTable(orders, kindOrder, r.layout.id, func(b *batch, order *record, _ int64) {
		if !slices.Contains(deadStatuses, order.fields[fStatus]) {
			order.isOrder = true
			b.records[order.id], b.orders = order, append(b.orders, order)
		}
	})
}

// refundsTable does not ask for a refund's own status: the layouts treat it differently when its order is trashed.
func (r *Reader) refundsTable() table {
	return r.headsTable(refunds, kindRefund, r.layout.parent, func(b *batch, refund *record, owner int64) {
		if order := b.records[owner]; order != nil && order.isOrder {
			b.records[refund.id], order.refunds = refund, append(order.refunds, refund)
		}
	})
}

// addressFields follow the columns of addressesTable.
var addressFields = map[string][]field{
	"billing": {
		fBillingLine1, fBillingLine2, fBillingPostcode, fBillingCountry, fBillingCity, fFirstName, fLastName, fPhone,
	},
	"shipping": {fShippingLine1, fShippingLine2, fShippingPostcode, fShippingCountry, fShippingCity, fShippingCompany},
}

var addressesTable = table{
	name: "wc_order_addresses", key: "id", owner: "order_id", holds: rowsOfRecords, filter: "1 = 1",
	columns: "address_type, address_1, address_2, postcode, country, city, " +
		"CASE WHEN address_type = 'shipping' THEN company ELSE first_name END, last_name, phone",
	add: func(b *batch, _, owner int64, row row) {
		if record := b.records[owner]; record != nil {
			for i, field := range addressFields[row[0].text()] {
				record.fields[field] = row[1+i].text()
			}
		}
	},
}

var operationalTable = table{
	name: "wc_order_operational_data", key: "id", owner: "order_id", holds: rowsOfRecords, filter: "1 = 1",
	columns: "date_paid_gmt, date_completed_gmt, created_via, order_key",
	add: func(b *batch, _, owner int64, row row) {
		if record := b.records[owner]; record != nil {
			record.fields[fPaid], record.fields[fCompleted] = row[0].text(), row[1].text()
			record.fields[fCreatedVia], record.fields[fOrderKey] = row[2].text(), row[3].text()
		}
	},
}
