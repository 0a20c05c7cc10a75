package mockshop

import (
	"database/sql"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

const noSuchOrder = "woocommerce_rest_shop_order_invalid_id"

var coreStatuses = []string{
	"auto-draft", "pending", "processing", "on-hold", "completed", "cancelled", "refunded", "failed", "checkout-draft",
}

// rows runs a query, and gives "" for NULL.
func (w *Writer) rows(query string, args ...any) (all [][]string) {
	if w.err != nil {
		return nil
	}
	rows, err := w.tx.QueryContext(w.ctx, strings.ReplaceAll(query, "{}", w.prefix), args...)
	if err != nil {
		w.err = err
		return nil
	}
	defer rows.Close()
	columns, _ := rows.Columns()
	for w.err == nil && rows.Next() {
		cells, targets := make([]string, len(columns)), make([]any, len(columns))
		for i := range cells {
			targets[i] = (*text)(&cells[i])
		}
		w.err = rows.Scan(targets...)
		all = append(all, cells)
	}
	if w.err == nil {
		w.err = rows.Err()
	}
	return all
}

type text string

func (t *text) Scan(value any) error {
	var scanned sql.NullString
	err := scanned.Scan(value)
	*t = text(scanned.String)
	return err
}

// head reads a field by its HPOS name.
func (w *Writer) head(id int64, column string) string {
	if w.hpos {
		return w.Value("SELECT "+column+" FROM {}wc_orders WHERE id = ?", id)
	}
	return w.Meta(id, postsKeys[column])
}

func (w *Writer) modified(id int64) string {
	if w.hpos {
		return w.head(id, "date_updated_gmt")
	}
	return w.Value("SELECT post_modified_gmt FROM {}posts WHERE ID = ?", id)
}

func restDate(stored string) string {
	return strings.Replace(stored[:min(len(stored), len(time.DateTime))], " ", "T", 1)
}

func listOrders(w *Writer, _ int64, r *http.Request) answer {
	query := "SELECT ID FROM {}posts WHERE post_type = 'shop_order' AND post_status <> 'trash' ORDER BY ID DESC LIMIT ?"
	if w.hpos {
		query = "SELECT id FROM {}wc_orders WHERE type = 'shop_order' AND status <> 'trash' ORDER BY id DESC LIMIT ?"
	}
	limit, _ := strconv.Atoi(r.URL.Query().Get("per_page"))
	orders := []object{}
	for _, row := range w.rows(query, limit) {
		orders = append(orders, object{"id": json.Number(row[0])})
	}
	return answer{http.StatusOK, orders}
}

func (api *standIn) getOrder(w *Writer, id int64, _ *http.Request) answer {
	status := w.Status(id)
	if status == "" {
		return refusal(http.StatusNotFound, noSuchOrder, "Invalid ID.")
	}
	if status != "trash" {
		api.statuses.Store(status, true)
	}
	table, owner := w.metaTable()
	meta := []object{}
	for _, row := range w.rows("SELECT meta_key, meta_value FROM {}"+table+" WHERE "+owner+" = ?", id) {
		meta = append(meta, object{"key": row[0], "value": row[1]})
	}
	total, _ := decimal.NewFromString(w.head(id, "total_amount"))
	return answer{http.StatusOK, object{
		"id": id, "status": status, "order_key": w.OrderKey(id), "total": total.StringFixed(2),
		"billing": object{"email": w.head(id, "billing_email")}, "transaction_id": w.head(id, "transaction_id"),
		"date_modified_gmt": restDate(w.modified(id)), "meta_data": meta,
	}}
}

func (api *standIn) changeOrder(w *Writer, id int64, r *http.Request) answer {
	var change struct {
		Status string
		Meta   []struct{ Key, Value string } `json:"meta_data"`
	}
	if json.NewDecoder(r.Body).Decode(&change) != nil {
		return refusal(http.StatusBadRequest, "rest_invalid_json", "Invalid JSON body passed.")
	}
	_, registered := api.statuses.Load(change.Status)
	if change.Status != "" && !registered && !slices.Contains(coreStatuses, change.Status) {
		return refusal(http.StatusBadRequest, "rest_invalid_param", "Invalid parameter(s): status")
	}
	if w.Status(id) == "" {
		return refusal(http.StatusBadRequest, noSuchOrder, "ID is invalid.")
	}
	for _, meta := range change.Meta {
		w.SetMeta(id, meta.Key, meta.Value)
	}
	if change.Status != "" {
		w.Move(id, change.Status, "")
	}
	return api.getOrder(w, id, r)
}
