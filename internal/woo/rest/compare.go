package rest

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	ordersCompared = 3
	// MaxReplicaLag is how far the database may be behind the REST API, since it can be a replica.
	MaxReplicaLag = 40 * time.Second
)

// OtherShopError means that the REST API and the database belong to different shops, as when one is a staging copy.
type OtherShopError struct {
	OrderID    int64
	Difference string // contains no personal data
}

func (e *OtherShopError) Error() string {
	return fmt.Sprintf("the REST API's orders are not the database's: order %d %s; "+
		"GOODFAITH_SHOP_URL and GOODFAITH_SHOP_DSN must name the same shop, and not one a copy of the other",
		e.OrderID, e.Difference)
}

// Comparison checks that the REST API serves the same orders as the database.
type Comparison struct {
	Client *Client
	Hasher *identity.Hasher
	Now    time.Time
}

// Order reads a database order's counterpart from the API. It fails with an OtherShopError if the two differ.
func (c Comparison) Order(ctx context.Context, ours *models.Order) (Order, error) {
	theirs, err := c.Client.Order(ctx, ours.ID)
	if IsNoSuchOrder(err) {
		return theirs, &OtherShopError{ours.ID, "is only in the database"}
	}
	if err != nil {
		return theirs, err
	}
	if difference := c.difference(ours, theirs); difference != "" {
		return theirs, &OtherShopError{ours.ID, difference}
	}
	return theirs, nil
}

func (c Comparison) difference(ours *models.Order, theirs Order) string {
	split := len(ours.Parts) > 0 || ours.PartOf != 0 // our total may then be that of the whole purchase
	switch {
	case ours.Key != 0 && ours.Key != c.Hasher.OrderKey(theirs.Key):
		return "has another order key"
	case ours.Email != "" && ours.Email != identity.Email(theirs.Email):
		return "has another billing email"
	case !split && !hasTotal(ours, theirs.Total):
		return "has another total"
	// A copy of a shop has the same old orders, but their statuses diverge. Only a newer status in the API counts,
	// because a stale cache can explain an older one.
	case ours.Status != theirs.Status && theirs.ModifiedAt.After(ours.ModifiedAt) && c.isReplicated(theirs.ModifiedAt):
		return fmt.Sprintf("is %.30s there and %.30s in the database", theirs.Status, ours.Status)
	}
	return ""
}

func (c Comparison) isReplicated(at time.Time) bool { return c.Now.Sub(at) > MaxReplicaLag }

// hasTotal allows for the API's rounding to the shop's number of decimals.
func hasTotal(ours *models.Order, text string) bool {
	total, readable := parse.Money(text)
	_, decimals, _ := strings.Cut(text, ".")
	return ours.TotalUnknown || (readable && ours.Total.Round(int32(len(decimals))).Equal(total))
}

// Shops compares the newest orders of the database and of the API, and the orders in also. It returns the number of
// orders that it compared, or an OtherShopError.
func (c Comparison) Shops(ctx context.Context, reader *woo.Reader, also ...int64) (int, error) {
	ours, err := reader.NewestOrderIDs(ctx, ordersCompared)
	if err != nil {
		return 0, err
	}
	theirs, err := c.newestIDs(ctx)
	if err != nil {
		return 0, err
	}
	ids := slices.Compact(slices.Sorted(slices.Values(slices.Concat(ours, theirs, also))))
	for _, id := range slices.Backward(ids) {
		err := c.readAndCompare(ctx, reader, id)
		if _, differs := errors.AsType[*OtherShopError](err); differs {
			err = c.readAndCompare(ctx, reader, id) // it may have changed between the two reads
		}
		if err != nil {
			return 0, err
		}
	}
	return len(ids), nil
}

func (c Comparison) readAndCompare(ctx context.Context, reader *woo.Reader, id int64) error {
	found, err := reader.Orders(ctx, c.Hasher, []int64{id})
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(found, func(order *models.Order) bool { return order.ID == id }); i >= 0 {
		_, err = c.Order(ctx, found[i])
		return err
	}
	theirs, err := c.Client.Order(ctx, id)
	if IsNoSuchOrder(err) {
		return nil
	}
	if err == nil && theirs.Live() && c.isReplicated(theirs.ModifiedAt) {
		return &OtherShopError{id, "is not in the database"}
	}
	return err
}

func (c Comparison) newestIDs(ctx context.Context) (ids []int64, err error) {
	var newest []struct{ ID int64 }
	query := url.Values{"orderby": {"id"}, "per_page": {strconv.Itoa(ordersCompared)}}
	err = c.Client.call(ctx, request{path: "wc/v3/orders", fields: "id", query: query}, &newest)
	if _, refused := errors.AsType[*Error](err); refused {
		return nil, nil // a firewall may forbid the list, and comparing the database's newest orders is enough
	}
	for _, order := range newest {
		ids = append(ids, order.ID)
	}
	return ids, err
}
