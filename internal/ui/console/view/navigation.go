package view

import (
	"context"
	"slices"
)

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
