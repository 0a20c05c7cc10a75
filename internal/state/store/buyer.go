package store

import (
	"database/sql"
	"fmt"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Buyer is all that a checkout reads about one email.
type Buyer struct {
	Segment     models.Segment // blank if there is no such customer
	Allowlisted bool
	Orders      int
	// BlockedAlias is a blocked customer with the same mailbox, who may be this customer. It is blank if there is none.
	BlockedAlias string
	// BlockedAliases are all such customers.
	BlockedAliases []string
	Tags           []string
	// Linked and Dismissed are the ids of other customers. A link can be in both.
	Linked, Dismissed []string

	// Most checkouts need neither of these, so they are decoded only on request.
	profile []byte
	orders  [][]byte
}

// Each row of a buyer's query begins with the part that it belongs to.
const (
	buyerQuery = `SELECT 'customer', segment, allowlisted, orders FROM goodfaith_customers WHERE id = ?
		UNION ALL SELECT 'profile', body, 0, 0 FROM goodfaith_profiles WHERE id = ?
		UNION ALL SELECT 'tag', tag, 0, 0 FROM goodfaith_tags WHERE customer_id = ?
		UNION ALL SELECT 'link', linked_id, 0, 0 FROM goodfaith_links WHERE customer_id = ?
		UNION ALL SELECT 'dismissal', linked_id, 0, 0 FROM goodfaith_dismissals WHERE customer_id = ?
		UNION ALL SELECT 'alias', id, 0, 0 FROM goodfaith_customers WHERE blocked = 1 AND mailbox = ? AND mailbox <> 0`
	buyerOrders = "SELECT 'order', body, 0, 0 FROM goodfaith_orders WHERE customer_id = ? ORDER BY id DESC LIMIT 100"
)

// Buyer looks up a customer, who need not exist, in one statement.
func (v View) Buyer(id string, mailbox models.Fingerprint) (Buyer, error) {
	return v.buyer(id, mailbox, false)
}

// BuyerWithOrders is Buyer with the customer's latest 100 orders, for HasOrders.
func (v View) BuyerWithOrders(id string, mailbox models.Fingerprint) (Buyer, error) {
	return v.buyer(id, mailbox, true)
}

func (v View) buyer(id string, mailbox models.Fingerprint, withOrders bool) (b Buyer, err error) {
	query, args := buyerQuery, []any{id, id, id, id, id, int64(mailbox)}
	if withOrders {
		query, args = query+" UNION ALL "+v.unionOf(buyerOrders, 1), append(args, id)
	}
	if err := v.eachPrepared(query, b.scan, args...); err != nil {
		return Buyer{}, fmt.Errorf("look up the customer: %w", err)
	}
	slices.Sort(b.Tags)
	return b, nil
}

func (b *Buyer) scan(rows *sql.Rows) error {
	var part string
	var value []byte
	var allowlisted, orders int
	if err := rows.Scan(&part, &value, &allowlisted, &orders); err != nil {
		return err
	}
	switch part {
	case "customer":
		b.Segment, b.Allowlisted, b.Orders = models.Segment(value), allowlisted != 0, orders
	case "profile":
		b.profile = value
	case "tag":
		b.Tags = append(b.Tags, string(value))
	case "link":
		b.Linked = append(b.Linked, string(value))
	case "dismissal":
		b.Dismissed = append(b.Dismissed, string(value))
	case "alias":
		b.BlockedAlias, b.BlockedAliases = string(value), append(b.BlockedAliases, string(value))
	case "order":
		b.orders = append(b.orders, value)
	}
	return nil
}

// Blocked reports whether the email is blocked, as itself or as an alias.
func (b Buyer) Blocked() bool { return b.BlockedAlias != "" && !b.Allowlisted }

// Customer decodes a new copy of the customer, or returns nil if there is no such customer.
func (b Buyer) Customer() (*models.Customer, error) {
	if b.profile == nil {
		return nil, nil
	}
	return decode[models.Customer](b.profile)
}

// HasOrders reports whether at least some number of the latest orders pass a test.
func (b Buyer) HasOrders(needed int, passes func(*models.Order) bool) (bool, error) {
	for i := 0; i < len(b.orders) && needed > 0; i++ {
		order, err := decode[models.Order](b.orders[i])
		if err != nil {
			return false, err
		}
		if passes(order) {
			needed--
		}
	}
	return needed <= 0, nil
}
