package woo

import (
	"context"
	"slices"
)

// FindByTransaction gives the id of the newest live order with one of some transaction ids, or 0.
func (r *Reader) FindByTransaction(ctx context.Context, ids []string) (int64, error) {
	query := "SELECT MAX(id) FROM {}wc_orders WHERE transaction_id IN ? AND " + r.exact("type") + " = ? AND status NOT IN ?"
	if !r.layout.sideTables {
		query = `SELECT MAX(o.ID) FROM {}postmeta m JOIN {}posts o ON o.ID = m.post_id
			WHERE m.meta_key = '_transaction_id' AND m.meta_value IN ? AND ` + r.exact("o.post_type") + " = ? AND o.post_status NOT IN ?"
	}
	return r.number(ctx, query, slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return id == "" }), kindOrder, deadStatuses)
}
