// Package view holds the console's templates, and the wording of numbers, times and names in them.
package view

import (
	"context"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

//go:generate go tool templ generate -log-level error

// Frame is what every page knows: who is signed in, to which shop, and where they are.
type Frame struct {
	*api.FrameResponse
	Address  *url.URL
	Now      time.Time
	Zone     *time.Location
	ShopName string
	Currency string
	Notice   string // what the last action did
}

// NewFrame falls back on UTC and bare numbers until the shop has been read.
func NewFrame(answer *api.FrameResponse, address *url.URL, now time.Time) *Frame {
	frame := &Frame{FrameResponse: answer, Address: address, Now: now, Zone: time.UTC}
	if shop := answer.Status.Shop; shop != nil {
		frame.Zone, frame.ShopName, frame.Currency = zoneNamed(shop.TimeZone), shop.Name, shop.Currency
	}
	return frame
}

func zoneNamed(name string) *time.Location {
	if at, err := time.Parse("-07:00", name); err == nil {
		_, offset := at.Zone()
		return time.FixedZone(name, offset)
	}
	if zone, err := time.LoadLocation(name); err == nil {
		return zone
	}
	return time.UTC
}

type frameKey struct{}

// WithFrame returns the context to render pages under.
func WithFrame(ctx context.Context, frame *Frame) context.Context {
	return context.WithValue(ctx, frameKey{}, frame)
}

// frameOf returns nil before sign-in.
func frameOf(ctx context.Context) *Frame {
	frame, _ := ctx.Value(frameKey{}).(*Frame)
	return frame
}

func isAdmin(ctx context.Context) bool { return frameOf(ctx).Me.Role == api.RoleAdmin }

func canReview(ctx context.Context) bool {
	return isAdmin(ctx) || frameOf(ctx).Me.Role == api.RoleReviewer
}

func isPerson(ctx context.Context) bool { return strings.HasPrefix(frameOf(ctx).Me.Id, "wordpress:") }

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
	values.Set(name, value)
	if value == "" {
		values.Del(name)
	}
	return withQuery(frameOf(ctx).Address.EscapedPath(), values)
}

// withTrail is the open list after some cursors.
func withTrail(ctx context.Context, trail []string) string {
	values := query(ctx)
	values["after"] = trail
	if len(trail) == 0 {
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

// section is a place in the menu. Pages name theirs by its address.
type section struct {
	name, address, icon string
	adminOnly           bool
}

type menuGroup struct {
	name     string
	sections []section
}

var menu = []menuGroup{
	{"", []section{
		{name: "Overview", address: "/", icon: "grid"},
		{name: "Review queue", address: "/holds", icon: "inbox"},
		{name: "Orders", address: "/orders", icon: "box"},
		{name: "Customers", address: "/customers", icon: "people"},
		{name: "Linked accounts", address: "/rings", icon: "links"},
		{name: "Disputes", address: "/disputes", icon: "scales"},
		{name: "Checkout", address: "/refusals", icon: "block"},
		{name: "Card testing", address: "/card-testing", icon: "card"},
		{name: "Return forecast", address: "/forecast", icon: "trend"},
		{name: "Reports", address: "/reports", icon: "file"},
	}},
	{"Automation", []section{
		{name: "Rules", address: "/rules", icon: "bolt"},
		{name: "Inspector", address: "/inspector", icon: "search"},
		{name: "Named lists", address: "/lists", icon: "list"},
		{name: "Webhooks", address: "/webhooks", icon: "send", adminOnly: true},
	}},
	{"Set-up", []section{
		{name: "How the shop is read", address: "/understanding", icon: "info"},
		{name: "Settings", address: "/settings", icon: "sliders"},
		{name: "WordPress", address: "/wordpress", icon: "box", adminOnly: true},
		{name: "Keys", address: "/keys", icon: "key", adminOnly: true},
		{name: "Audit log", address: "/audit", icon: "clock", adminOnly: true},
	}},
}

func (g menuGroup) visible(ctx context.Context) []section {
	return slices.DeleteFunc(slices.Clone(g.sections), func(s section) bool { return s.adminOnly && !isAdmin(ctx) })
}
