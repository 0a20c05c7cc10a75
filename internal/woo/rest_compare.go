package woo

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
	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	ordersCompared = 3
	// LongestLag is how far the database may be behind the REST API, as a replica can be.
	LongestLag = 40 * time.Second
)

// OtherShopError means that the REST API and the database are not of one shop, as when either is a staging copy.
type OtherShopError struct {
	OrderID    int64
	Difference string // it has no personal data
}

func (e *OtherShopError) Error() string {
	return fmt.Sprintf("the REST API's orders are not the database's: order %d %s; "+
		"GOODFAITH_SHOP_URL and GOODFAITH_SHOP_DSN must name the same shop, and not one a copy of the other",
		e.OrderID, e.Difference)
}

// Comparison tells whether the REST API answers for the orders that a database has.
type Comparison struct {
	REST   *REST
	Hasher *identity.Hasher
	Now    time.Time
}

// Order reads the order with the id of one in the database, and fails with an OtherShopError if it is another.
func (c Comparison) Order(ctx context.Context, ours *models.Order) (RemoteOrder, error) {
	theirs, err := c.REST.Order(ctx, ours.ID)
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

func (c Comparison) difference(ours *models.Order, theirs RemoteOrder) string {
	split := len(ours.Parts) > 0 || ours.PartOf != 0 // its total can then be the whole purchase's
	switch {
	case ours.Key != 0 && ours.Key != c.Hasher.OrderKey(theirs.Key):
		return "has another order key"
	case ours.Email != "" && ours.Email != identity.Email(theirs.Email):
		return "has another billing email"
	case !split && !hasTotal(ours, theirs.Total):
		return "has another total"
	// A copy has the same old orders, but they go their own way. A stale cache can only make the API the older one.
	case ours.Status != theirs.Status && theirs.ModifiedAt.After(ours.ModifiedAt) && c.settled(theirs.ModifiedAt):
		return fmt.Sprintf("is %.30s there and %.30s in the database", theirs.Status, ours.Status)
	}
	return ""
}

func (c Comparison) settled(at time.Time) bool { return c.Now.Sub(at) > LongestLag }

// hasTotal allows for the API's rounding to the shop's number of decimals.
func hasTotal(ours *models.Order, text string) bool {
	total, readable := parse.Money(text)
	_, decimals, _ := strings.Cut(text, ".")
	return ours.TotalUnknown || (readable && ours.Total.Round(int32(len(decimals))).Equal(total))
}

// Shops compares the newest orders of each side, and some others. It gives the number that were found the same.
func (c Comparison) Shops(ctx context.Context, reader *Reader, also ...int64) (int, error) {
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

func (c Comparison) readAndCompare(ctx context.Context, reader *Reader, id int64) error {
	found, err := reader.Orders(ctx, c.Hasher, []int64{id})
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(found, func(order *models.Order) bool { return order.ID == id }); i >= 0 {
		_, err = c.Order(ctx, found[i])
		return err
	}
	theirs, err := c.REST.Order(ctx, id)
	if IsNoSuchOrder(err) {
		return nil
	}
	if err == nil && theirs.Live() && c.settled(theirs.ModifiedAt) {
		return &OtherShopError{id, "is not in the database"}
	}
	return err
}

// Live reports whether an order is neither a draft nor in the trash.
func (o RemoteOrder) Live() bool {
	return IsLive(o.Status) && IsLive("wc-"+o.Status)
}

func (c Comparison) newestIDs(ctx context.Context) (ids []int64, err error) {
	var newest []struct{ ID int64 }
	query := url.Values{"orderby": {"id"}, "per_page": {strconv.Itoa(ordersCompared)}}
	err = c.REST.call(ctx, request{path: "wc/v3/orders", fields: "id", query: query}, &newest)
	if _, refused := errors.AsType[*RESTError](err); refused {
		return nil, nil // a firewall may forbid the list, and the database's own newest orders still tell
	}
	for _, order := range newest {
		ids = append(ids, order.ID)
	}
	return ids, err
}
