package mockshop

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Address is a billing or shipping address. A shipping address without a street is not written.
type Address struct{ Line1, Line2, City, Postcode, Country, Company string }

// Shopper is who places an order, and from where.
type Shopper struct {
	Email, FirstName, LastName, Phone string
	Billing, Shipping                 Address
	IP, UserAgent                     string
	ShippingPhone                     string
}

// Line is a product on an order.
type Line struct {
	ID                 int64 // set by Place
	Product, Variation int64
	Name, Size         string
	Quantity           int
	Cents              int64 // for each unit
}

// Order is an order to place.
type Order struct {
	ID int64 // set by Place
	Shopper
	Status, Currency, Gateway string // by default completed, USD and stripe
	Lines                     []Line
	Coupon                    string
	DiscountCents             int64 // the amount that the coupon took off the lines
	Meta                      map[string]string

	CreatedVia string // by default checkout
	Key        string // by default made from the id and the email
	Parent     int64  // the order that this one is a child of
	Account    int64  // the WordPress user
	// ShippingMethod is a method's id, and ShippingName is what the shopper saw. Setting either adds a shipping line.
	ShippingMethod, ShippingName string
	Dates                        *Dates // replaces the dates that the status sets
}

// Dates are when an order was paid and completed. A zero time is no date.
type Dates struct{ Paid, Completed time.Time }

// Cents is the order's total.
func (o *Order) Cents() (total int64) {
	for _, line := range o.Lines {
		total += line.Cents * int64(line.Quantity)
	}
	return total
}

func money(cents int64) string { return decimal.New(cents, -2).StringFixed(2) }

// Place writes an order, and returns it with its ids.
func (w *Writer) Place(order Order) *Order {
	order.Status, order.Gateway = cmp.Or(order.Status, models.StatusCompleted), cmp.Or(order.Gateway, "stripe")
	order.Currency, order.Lines = cmp.Or(order.Currency, "USD"), append([]Line(nil), order.Lines...)
	order.ID = w.insertRecord("shop_order", order.Status, order.Parent, order.Currency, order.Cents())
	w.setFields(order.ID, values{
		"billing_email": order.Email, "payment_method": order.Gateway, "customer_id": order.Account,
		"ip_address": order.IP, "user_agent": order.UserAgent, "transaction_id": fmt.Sprintf("ch_mock%d", order.ID),
	})
	order.CreatedVia = cmp.Or(order.CreatedVia, "checkout")
	order.Key = cmp.Or(order.Key, fmt.Sprintf("wc_order_%08x%d", crc32.ChecksumIEEE([]byte(order.Email)), order.ID))
	w.setOperational(order.ID, "created_via", order.CreatedVia)
	w.setOperational(order.ID, "order_key", order.Key)
	w.insertAddress(order.ID, "billing", order.Shopper, order.Billing)
	recipient := Shopper{FirstName: order.FirstName, LastName: order.LastName, Phone: order.ShippingPhone}
	w.insertAddress(order.ID, "shipping", recipient, order.Shipping)
	if order.Dates == nil {
		w.setStatusDates(order.ID, order.Status)
	} else {
		w.setDates(order.ID, *order.Dates)
	}
	w.addMeta(order.ID, valuesOf(order.Meta))
	for i, line := range order.Lines {
		extra := values{}
		if line.Size != "" {
			extra["pa_size"] = line.Size
		}
		order.Lines[i].ID = w.insertLine(order.ID, line, line.Quantity, extra)
	}
	if order.Coupon != "" {
		id := w.insertItem(order.ID, "coupon", order.Coupon)
		if order.DiscountCents != 0 {
			w.addItemMeta(id, values{"discount_amount": money(order.DiscountCents), "discount_amount_tax": "0"})
		}
	}
	if order.ShippingMethod != "" || order.ShippingName != "" {
		id := w.insertItem(order.ID, "shipping", order.ShippingName)
		w.addItemMeta(id, values{"method_id": order.ShippingMethod, "cost": "0"})
	}
	return &order
}

func (w *Writer) insertItem(owner int64, kind, name string) int64 {
	row := values{"order_id": owner, "order_item_type": kind, "order_item_name": name}
	return w.insert("woocommerce_order_items", row)
}

func (w *Writer) addItemMeta(item int64, meta values) {
	w.insertMeta("woocommerce_order_itemmeta", "order_item_id", item, meta)
}

func valuesOf(texts map[string]string) values {
	row := values{}
	for key, text := range texts {
		row[key] = text
	}
	return row
}

func (w *Writer) insertAddress(id int64, kind string, who Shopper, at Address) {
	row := values{
		"first_name": who.FirstName, "last_name": who.LastName, "phone": who.Phone, "company": at.Company,
		"address_1": at.Line1, "address_2": at.Line2, "city": at.City, "postcode": at.Postcode, "country": at.Country,
	}
	switch {
	case kind == "shipping" && at.Line1 == "":
	case w.hpos:
		row["order_id"], row["address_type"] = id, kind
		w.insert("wc_order_addresses", row)
	default:
		meta := values{}
		for column, value := range row {
			meta["_"+kind+"_"+column] = value
		}
		w.addMeta(id, meta)
	}
}

func (w *Writer) insertLine(owner int64, line Line, quantity int, meta values) int64 {
	id := w.insertItem(owner, "line_item", line.Name)
	meta["_product_id"], meta["_variation_id"], meta["_qty"] = line.Product, line.Variation, quantity
	meta["_line_total"], meta["_line_tax"] = money(line.Cents*int64(quantity)), "0"
	w.addItemMeta(id, meta)
	return id
}

// Refund refunds an amount and the units of some of the order's lines. It does not change the order's status.
func (w *Writer) Refund(order *Order, cents int64, reason string, lines ...Line) int64 {
	id := w.insertRecord("shop_order_refund", models.StatusCompleted, order.ID, order.Currency, -cents)
	w.addMeta(id, values{"_refund_amount": money(cents), "_refund_reason": reason})
	for _, line := range lines {
		w.insertLine(id, line, -line.Quantity, values{"_refunded_item_id": line.ID})
	}
	return id
}

// Return refunds some lines of an order, or all if none are given, as the order screen does.
func (w *Writer) Return(order *Order, reason string, lines ...Line) int64 {
	if len(lines) == 0 {
		lines = order.Lines
	}
	cents := (&Order{Lines: lines}).Cents()
	id := w.Refund(order, cents, reason, lines...)
	w.touch(order.ID)
	if cents == order.Cents() {
		w.SetStatus(order.ID, models.StatusRefunded, "")
	}
	return id
}
