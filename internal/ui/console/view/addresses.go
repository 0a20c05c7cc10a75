package view

import (
	"context"
	"net/url"
	"strings"
)

func query(ctx context.Context) url.Values { return frameOf(ctx).Address.Query() }

func withQuery(path string, values url.Values) string {
	if len(values) == 0 {
		return path
	}
	return path + "?" + values.Encode()
}

// with is the first page of the open list, with one parameter changed or, if blank, removed.
func with(ctx context.Context, name, value string) string {
	values := query(ctx)
	values.Del("after")
	if values.Set(name, value); value == "" {
		values.Del(name)
	}
	return withQuery(frameOf(ctx).Address.EscapedPath(), values)
}

// withTrail is the open list after some cursors.
func withTrail(ctx context.Context, trail []string) string {
	values := query(ctx)
	if values["after"] = trail; len(trail) == 0 {
		values.Del("after")
	}
	return withQuery(frameOf(ctx).Address.EscapedPath(), values)
}

func customerAddress(id string) string { return "/customers/" + id }

func orderAddress(id string) string { return "/orders/" + id }

// addressInShop is the order's screen in WordPress. WooCommerce redirects this form when it uses its own tables.
func addressInShop(ctx context.Context, id string) string {
	shop := frameOf(ctx).Status.Shop
	if shop == nil || !strings.HasPrefix(shop.Url, "http") {
		return ""
	}
	return strings.TrimSuffix(shop.Url, "/") + "/wp-admin/post.php?action=edit&post=" + url.QueryEscape(id)
}
