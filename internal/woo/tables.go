package woo

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

// record is an order or a refund as it is stored, before its values are parsed.
type record struct {
	id       int64
	isOrder  bool
	fields   [fieldCount]string
	metaIDs  [fieldCount]int64 // the meta row that each field came from
	meta     plugins.Meta
	refunds  []*record
	items    []*item
	shipping []*item
	notes    []plugins.DisputeNote

	withdrawalNoted time.Time
}

// rowKind says what a table's rows are, and so what their owner column refers to.
type rowKind int

const (
	orderRows        rowKind = iota // an order is its own owner
	refundRows                      // owned by orders
	recordDetailRows                // meta, notes and addresses, owned by orders and refunds
	itemRows                        // owned by orders and refunds
	itemDetailRows                  // meta, owned by items
)

// table describes some of the rows that make up orders. Orders reads a table by its owner column, and Scan reads it
// from start to end by its key.
type table struct {
	name, key, owner string
	kind             rowKind
	columns, filter  string
	// add puts a row into a batch. It ignores a row whose owner is not in the batch.
	add func(b *batch, id, owner int64, columns row)
}

func (t table) query(condition string) string {
	return fmt.Sprintf("SELECT %s, %s, %s FROM {}%s WHERE %s AND %s",
		t.key, t.owner, t.columns, t.name, t.filter, condition)
}

// orderTables lists the tables, each after the table of its owners. The meta of the unwanted fields is not fetched.
func (r *Reader) orderTables(unwanted ...field) []table {
	tables := []table{
		r.recordsTable(orderRows, kindOrder, r.layout.id, (*batch).addOrder),
		r.recordsTable(refundRows, kindRefund, r.layout.parent, (*batch).addRefund),
		r.metaTable(unwanted), r.notesTable(), r.itemsTable(), r.itemMetaTable(),
	}
	if r.layout.sideTables {
		tables = append(tables, addressesTable, operationalTable)
	}
	return tables
}

// recordsTable describes the main rows of either orders or refunds.
func (r *Reader) recordsTable(kind rowKind, orderType, owner string, add func(*batch, *record, int64)) table {
	l := r.layout
	columns := make([]string, len(l.columns))
	for i, column := range l.columns {
		columns[i] = column.sql
	}
	return table{
		name: l.orders, key: l.id, owner: owner, kind: kind,
		columns: strings.Join(columns, ", "), filter: fmt.Sprintf("%s = '%s'", r.exact(l.kind), orderType),
		add: func(b *batch, id, owner int64, row row) {
			stored := &record{id: id}
			for i, column := range l.columns {
				stored.fields[column.field] = row[i].text()
			}
			add(b, stored, owner)
		},
	}
}

func (b *batch) addOrder(order *record, _ int64) {
	if IsLive(order.fields[fStatus]) {
		order.isOrder = true
		b.records[order.id], b.orders = order, append(b.orders, order)
	}
}

// addRefund ignores the refund's own status, because the two layouts treat it differently when the order is trashed.
func (b *batch) addRefund(refund *record, owner int64) {
	if order := b.records[owner]; order != nil && order.isOrder {
		b.records[refund.id], order.refunds = refund, append(order.refunds, refund)
	}
}

// commonKeys are on most orders and are not needed. Excluding them first saves the server from searching each of them
// for the plugins.MetaKeyStems.
var commonKeys = strings.Fields(`_billing_address_index _shipping_address_index _billing_company _billing_state
	_shipping_first_name _shipping_last_name _shipping_state _order_shipping _order_shipping_tax
	_order_tax _order_version _order_stock_reduced _cart_discount _cart_discount_tax _cart_hash _prices_include_tax
	_recorded_sales _recorded_coupon_usage_counts _download_permissions_granted _new_order_email_sent _paid_date
	_payment_method_title _edit_lock is_vat_exempt _stripe_intent_id`)

// metaTable keeps the oldest row of a key that occurs twice, as WooCommerce does.
func (r *Reader) metaTable(unwanted []field) table {
	l, key := r.layout, r.exact("meta_key")
	wanted := slices.DeleteFunc(slices.Sorted(maps.Keys(l.metaFields)), func(key string) bool {
		return slices.Contains(unwanted, l.metaFields[key])
	})
	wanted = append(wanted, plugins.MetaKeys...)
	return table{
		name: l.meta, key: l.metaID, owner: l.metaOwner, kind: recordDetailRows, columns: "meta_key, meta_value",
		filter: fmt.Sprintf("%s NOT IN (%s) AND (%[1]s IN (%[3]s) OR %[4]s)",
			key, quoted(commonKeys), quoted(wanted), containsAny(key, plugins.MetaKeyStems)),
		add: func(b *batch, id, owner int64, row row) {
			record := b.records[owner]
			field, isField := l.metaFields[row[0].text()]
			switch {
			case record == nil:
			case !isField:
				record.meta.Add(id, row[0].text(), row[1].text())
			case record.metaIDs[field] == 0 || id < record.metaIDs[field]:
				record.metaIDs[field], record.fields[field] = id, row[1].text()
			}
		},
	}
}

// notesTable selects the notes about disputes and withdrawals. Notes about status changes are read by readStatuses.
func (r *Reader) notesTable() table {
	content := r.exact("comment_content")
	return table{
		name: "comments", key: "comment_ID", owner: "comment_post_ID", kind: recordDetailRows,
		columns: "comment_date_gmt, comment_content",
		filter: fmt.Sprintf("%s AND (%s OR %s LIKE '%s%%')",
			r.isOrderNote(), containsAny(content, plugins.DisputeNoteStems), content, withdrawalNote),
		add: func(b *batch, id, owner int64, row row) {
			record, at, text := b.records[owner], b.date(row[0].text(), time.UTC), row[1].text()
			if record == nil {
				return
			}
			// The rest of a withdrawal note is the shopper's own text, so it must not be searched for a dispute.
			if strings.HasPrefix(text, withdrawalNote) {
				record.noteWithdrawal(at)
			} else if note, isDispute := plugins.ParseDisputeNote(text); isDispute {
				note.ID, note.At = id, at
				record.notes = append(record.notes, note)
			}
		},
	}
}

func (r *Reader) isOrderNote() string {
	return r.exact("comment_type") + " = 'order_note' AND " + r.exact("comment_approved") + " <> 'trash'"
}

// addressFields lists the fields in the order of the columns of addressesTable.
var addressFields = map[string][]field{
	"billing": {
		fBillingLine1, fBillingLine2, fBillingPostcode, fBillingCountry, fBillingCity, fFirstName, fPhone, fLastName,
	},
	"shipping": {
		fShippingLine1, fShippingLine2, fShippingPostcode, fShippingCountry, fShippingCity, fShippingCompany,
		fShippingPhone,
	},
}

var addressesTable = table{
	name: "wc_order_addresses", key: "id", owner: "order_id", kind: recordDetailRows, filter: "1 = 1",
	columns: "address_type, address_1, address_2, postcode, country, city, " +
		"CASE WHEN address_type = 'shipping' THEN company ELSE first_name END, phone, last_name",
	add: func(b *batch, _, owner int64, row row) {
		if record := b.records[owner]; record != nil {
			for i, field := range addressFields[row[0].text()] {
				record.fields[field] = row[1+i].text()
			}
		}
	},
}

var operationalTable = table{
	name: "wc_order_operational_data", key: "id", owner: "order_id", kind: recordDetailRows, filter: "1 = 1",
	columns: "date_paid_gmt, date_completed_gmt, created_via, order_key",
	add: func(b *batch, _, owner int64, row row) {
		if record := b.records[owner]; record != nil {
			record.fields[fPaid], record.fields[fCompleted] = row[0].text(), row[1].text()
			record.fields[fCreatedVia], record.fields[fOrderKey] = row[2].text(), row[3].text()
		}
	},
}

// These are the fields of an item.
const (
	iProduct = iota
	iVariation
	iQuantity
	iTotal
	iTax
	iRefundedItem
	itemFieldCount
)

var itemFields = map[string]int{
	"_product_id": iProduct, "_variation_id": iVariation, "_qty": iQuantity,
	"_line_total": iTotal, "_line_tax": iTax, "_refunded_item_id": iRefundedItem,
}

// couponFields make a coupon's discount the total of its line.
var couponFields = map[string]int{"discount_amount": iTotal, "discount_amount_tax": iTax}

// item is a product line, a coupon line or a shipping line.
type item struct {
	id       int64
	name     string
	isCoupon bool
	fields   [itemFieldCount]string
	metaIDs  [itemFieldCount]int64
	visible  []visibleMeta

	isShipping    bool
	method        string
	hasPickupMeta bool
}

// visibleMeta is item meta whose key does not begin with an underscore. A variation's attributes are stored that way.
type visibleMeta struct {
	id int64
	models.Attribute
}

func (r *Reader) itemsTable() table {
	return table{
		name: "woocommerce_order_items", key: "order_item_id", owner: "order_id", kind: itemRows,
		columns: "order_item_name, order_item_type",
		filter:  r.exact("order_item_type") + " IN ('line_item', 'coupon', 'shipping')",
		add: func(b *batch, id, owner int64, row row) {
			record, kind := b.records[owner], row[1].text()
			if record == nil {
				return
			}
			line := &item{id: id, name: row[0].text(), isCoupon: kind == "coupon", isShipping: kind == "shipping"}
			b.items[id] = line
			if line.isShipping {
				record.shipping = append(record.shipping, line)
			} else {
				record.items = append(record.items, line)
			}
		},
	}
}

func (r *Reader) itemMetaTable() table {
	return table{
		name: "woocommerce_order_itemmeta", key: "meta_id", owner: "order_item_id", kind: itemDetailRows,
		columns: "meta_key, meta_value",
		filter: fmt.Sprintf("(%s IN (%s) OR SUBSTR(%[1]s, 1, 1) <> '_')",
			r.exact("meta_key"), quoted(slices.Sorted(maps.Keys(itemFields)))),
		add: func(b *batch, id, owner int64, row row) {
			line := b.items[owner]
			if line == nil {
				return
			}
			field, known := itemFields[row[0].text()]
			if line.isCoupon {
				field, known = couponFields[row[0].text()]
			}
			switch {
			case line.isCoupon && !known:
			case line.isShipping:
				line.addShippingMeta(row[0].text(), row[1].text())
			case !known:
				name := strings.TrimPrefix(parse.Text(row[0].text()), "pa_")
				attribute := models.Attribute{Name: name, Value: parse.Prose(row[1].text())}
				line.visible = append(line.visible, visibleMeta{id, attribute})
			case line.metaIDs[field] == 0 || id < line.metaIDs[field]:
				line.metaIDs[field], line.fields[field] = id, row[1].text()
			}
		},
	}
}

func (i *item) addShippingMeta(key, value string) {
	switch key {
	case "method_id":
		i.method = max(i.method, value) // if there are two rows, the result does not depend on their order
	case "instance_id", "cost", "total_tax", "taxes", "Items": // every line has these, and none is a pickup point
	default:
		i.hasPickupMeta = i.hasPickupMeta || plugins.IsPickupMeta(key, value)
	}
}
