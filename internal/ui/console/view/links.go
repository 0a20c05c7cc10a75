package view

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/a-h/templ"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/chart"
)

var sharedThings = map[api.FingerprintKind]string{
	api.FingerprintKindShippingAddress: "address",
	api.FingerprintKindBillingAddress:  "address",
	api.FingerprintKindPayment:         "card",
	api.FingerprintKindEmailAlias:      "mailbox",
	api.FingerprintKindIp:              "IP",
	api.FingerprintKindAccount:         "login",
}

func kindNames(kinds []api.FingerprintKind) string {
	names := make([]string, len(kinds))
	for i, kind := range kinds {
		names[i] = pick(kind == api.FingerprintKindAccount, "WordPress account", label(kind))
	}
	return strings.Join(names, ", ")
}

// shared is short enough to stand on an edge.
func shared(kinds []api.FingerprintKind) string {
	var things []string
	for _, kind := range kinds {
		thing := cmp.Or(sharedThings[kind], strings.ToLower(label(kind)))
		if !slices.Contains(things, thing) {
			things = append(things, thing)
		}
	}
	return strings.Join(things, ", ")
}

// dismissing opens the dialog that dismisses a link.
func dismissing(a, b api.Person) templ.Attributes {
	return templ.Attributes{
		"data-opens":   "dismiss",
		"data-action":  customerAddress(a.Id) + "/links/" + b.Id + "/dismiss",
		"data-subject": emailOf(a) + " and " + emailOf(b),
	}
}

func linkGraph(ctx context.Context, links api.LinkGraph) chart.Graph {
	graph, positions := chart.Graph{Title: "Linked accounts"}, map[string]int{}
	for i, p := range links.Nodes {
		positions[p.Id] = i
		graph.Nodes = append(graph.Nodes, chart.Node{
			Value: scoreOf(p), Label: shortened(emailOf(p), 28),
			Detail:  standingOf(p).name + pick(p.Blocked, " · blocked", ""),
			Tooltip: nameOf(p) + "\n" + orZero(p.Email), Tone: standingOf(p).tone, Address: customerAddress(p.Id),
		})
	}
	for _, link := range links.Edges {
		from, to := positions[link.Source], positions[link.Target]
		edge := chart.Edge{From: min(from, to), To: max(from, to), Label: shared(link.Via)}
		a, b := links.Nodes[edge.From], links.Nodes[edge.To]
		edge.Tooltip = emailOf(a) + " and " + emailOf(b) + " share: " + kindNames(link.Via)
		if canReview(ctx) {
			edge.Link = dismissing(a, b)
			edge.Link["href"] = "#dismiss"
		}
		graph.Edges = append(graph.Edges, edge)
	}
	return graph
}

// tie is an account that is linked to an order's customer, through that order or only through their others.
type tie struct {
	api.Tie
	throughOrder bool
}

// tiesOf has each account once: the blocked ones first, and then the lowest score.
func tiesOf(ofOrder, ofCustomer []api.Tie) []tie {
	var ties []tie
	seen := map[string]bool{}
	for i, link := range slices.Concat(ofOrder, ofCustomer) {
		if !seen[link.Customer.Id] {
			ties = append(ties, tie{link, i < len(ofOrder)})
		}
		seen[link.Customer.Id] = true
	}
	rank := func(t tie) int { return pick(t.Customer.Blocked, -1, t.Customer.Score) }
	slices.SortStableFunc(ties, func(a, b tie) int { return cmp.Compare(rank(a), rank(b)) })
	return ties
}
