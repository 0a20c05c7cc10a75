// Package knownvalues finds the values that a shop has: its gateways, coupons, categories and so on.
package knownvalues

import (
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// Known gives the shop's values of a kind. There are none of a kind such as email, where any value is to be expected.
func (c *Cache) Known(ctx context.Context, view store.View, kind rulelint.Kind) (rulelint.Known, error) {
	switch kind {
	case rulelint.Status, rulelint.Currency, rulelint.Gateway, rulelint.Country, rulelint.Coupon:
		return c.fromOrders(ctx, view, kind)
	case rulelint.Category:
		return categories(view)
	case rulelint.Tag:
		return tags(view)
	default:
		return rulelint.Known{}, nil
	}
}

func categories(view store.View) (rulelint.Known, error) {
	shop, err := view.Shop()
	known := rulelint.Known{Names: map[string]string{}, Complete: shop.Storage != ""}
	for _, category := range shop.Categories {
		known.Values = append(known.Values, category.Slug)
		// Of two categories with one name, the same one is offered each time.
		if other, taken := known.Names[category.Name]; !taken || category.Slug < other {
			known.Names[category.Name] = category.Slug
		}
		// WordPress stores a slug in another script with escapes, and shows it without.
		if shown, err := url.PathUnescape(category.Slug); err == nil && shown != category.Slug {
			known.Names[shown] = category.Slug
		}
	}
	slices.Sort(known.Values)
	return known, err
}

// tags includes the tags that rules add, since one rule often looks for another rule's tag.
func tags(view store.View) (rulelint.Known, error) {
	counts, err := view.TagCounts(mostValues)
	if err != nil {
		return rulelint.Known{}, err
	}
	rules, err := view.Rules()
	if err != nil {
		return rulelint.Known{}, err
	}
	var values []string
	for _, count := range counts {
		values = append(values, count.Tag)
	}
	for _, rule := range rules {
		if rule.Deleted {
			continue
		}
		for _, action := range rule.Actions {
			for _, tag := range action.Tags {
				values = append(values, strings.ToLower(strings.Join(strings.Fields(tag), " ")))
			}
		}
	}
	slices.Sort(values)
	return rulelint.Known{Values: slices.Compact(values), Complete: len(counts) < mostValues}, nil
}

const (
	// batchSize is also how many of the newest orders are read again after a change, since those change most often.
	batchSize = 2000
	// A change to an older order shows after this long.
	rereadAfter = 24 * time.Hour
	// mostValues bounds the memory in a shop that gives each customer a coupon of their own.
	mostValues = 100_000
)

// Cache remembers the values that orders have had. It reads nothing until it is asked.
type Cache struct {
	clock   clock.Clock
	reading *semaphore.Weighted // guards the rest

	seen     map[rulelint.Kind]map[string]bool
	since    time.Time
	through  int64 // the highest order id that has been read
	revision int64 // of the orders when they were last read to the end, or -1
}

func NewCache(now clock.Clock) *Cache {
	return &Cache{clock: now, reading: semaphore.NewWeighted(1)}
}

func (c *Cache) fromOrders(ctx context.Context, view store.View, kind rulelint.Kind) (rulelint.Known, error) {
	if err := c.reading.Acquire(ctx, 1); err != nil {
		return rulelint.Known{}, err
	}
	defer c.reading.Release(1)
	progress, err := view.Progress()
	if err != nil {
		return rulelint.Known{}, err
	}
	if err := c.catchUp(view, progress.Revision); err != nil {
		return rulelint.Known{}, fmt.Errorf("read the values in the orders: %w", err)
	}
	values := slices.Sorted(maps.Keys(c.seen[kind]))
	return rulelint.Known{
		Values: values, Complete: progress.Imported() && c.through > 0 && len(values) < mostValues,
	}, nil
}

// catchUp reads the orders that are new. It keeps its position, so a cancelled request's work is not lost.
func (c *Cache) catchUp(view store.View, revision int64) error {
	now := c.clock.Now()
	if c.seen == nil || now.Sub(c.since).Abs() > rereadAfter {
		c.seen = map[rulelint.Kind]map[string]bool{}
		c.since, c.through, c.revision = now, 0, -1
	}
	if revision == c.revision {
		return nil
	}
	if c.through > 0 {
		newest, err := view.NewestOrderWords(batchSize)
		if err != nil {
			return err
		}
		c.addOrders(newest)
	}
	for {
		orders, err := view.OrderWordsAfter(c.through, batchSize)
		if err != nil {
			return err
		}
		if len(orders) == 0 {
			c.revision = revision
			return nil
		}
		c.addOrders(orders)
		c.through = orders[len(orders)-1].ID
	}
}

func (c *Cache) addOrders(orders []*store.OrderWords) {
	for _, order := range orders {
		c.add(rulelint.Status, order.Status)
		c.add(rulelint.Currency, order.Currency)
		c.add(rulelint.Gateway, order.Gateway)
		c.add(rulelint.Country, order.BillingCountry, order.ShippingCountry)
		c.add(rulelint.Coupon, order.Coupons...)
	}
}

func (c *Cache) add(kind rulelint.Kind, values ...string) {
	if c.seen[kind] == nil {
		c.seen[kind] = map[string]bool{}
	}
	for _, value := range values {
		if value != "" && len(c.seen[kind]) < mostValues {
			c.seen[kind][value] = true
		}
	}
}
