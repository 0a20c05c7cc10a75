// Package vocabulary finds the values that a shop has: its gateways, coupons, categories and so on.
package vocabulary

import (
	"context"
	"net/url"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/spelling"
	"github.com/goodfaith-dev/goodfaith/internal/store"
)

// Known gives the shop's values of a kind. There are none of a kind such as email, where any value is to be expected.
func (k *Keeper) Known(ctx context.Context, view store.View, kind spelling.Kind) (spelling.Known, error) {
	switch kind {
	case spelling.Status, spelling.Currency, spelling.Gateway, spelling.Country, spelling.Coupon:
		return k.fromOrders(ctx, view, kind)
	case spelling.Category:
		return categories(view)
	case spelling.Tag:
		return tags(view)
	default:
		return spelling.Known{}, nil
	}
}

func categories(view store.View) (spelling.Known, error) {
	shop, err := view.Shop()
	known := spelling.Known{Names: map[string]string{}, Complete: shop.Storage != ""}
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

// tags has those that a rule gives too, since one rule often waits for another's.
func tags(view store.View) (spelling.Known, error) {
	counts, err := view.TagCounts(mostValues)
	if err != nil {
		return spelling.Known{}, err
	}
	rules, err := view.Rules()
	if err != nil {
		return spelling.Known{}, err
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
	return spelling.Known{Values: slices.Compact(values), Complete: len(counts) < mostValues}, nil
}
