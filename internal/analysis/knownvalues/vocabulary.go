// Package knownvalues finds the values that a shop has: its gateways, coupons, categories and so on.
package knownvalues

import (
	"context"
	"net/url"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// Known gives the shop's values of a kind. There are none of a kind such as email, where any value is to be expected.
func (k *Cache) Known(ctx context.Context, view store.View, kind rulelint.Kind) (rulelint.Known, error) {
	switch kind {
	case rulelint.Status, rulelint.Currency, rulelint.Gateway, rulelint.Country, rulelint.Coupon:
		return k.fromOrders(ctx, view, kind)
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

// tags has those that a rule gives too, since one rule often waits for another's.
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
