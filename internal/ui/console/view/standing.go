package view

import "github.com/goodfaith-dev/goodfaith/internal/ui/console/api"

var newcomer = look{"New", "info"}

// concernKinds are the choices of the filter, the gravest first.
var concernKinds = []struct{ code, name string }{
	{"EMAIL_BORROWED", "Borrowed email"},
	{"DISPUTE_LOST", "Lost dispute"},
	{"DISPUTE_OPEN", "Open dispute"},
	{"LINKED_BLOCKED", "Linked to blocked"},
	{"LINKED_HIGH_RISK", "Linked to high risk"},
	{"ALL_RETURNED", "Returned everything"},
	{"REFUSED_PARCELS", "Refused parcels"},
	{"COUPON_REUSED", "Coupon reused"},
	{"BLOCK_OUTDATED", "Block to review"},
}

// rated reports whether a customer's score and segment say something about them.
func rated(p api.Person) bool { return p.Scored || p.Allowlisted }

// standingOf is a customer's segment or, if they have earned none, what is shown in its place.
func standingOf(p api.Person) look {
	switch {
	case rated(p):
		return look{label(p.Segment), segmentTone(p.Segment)}
	case p.Placeholder:
		return look{"Placeholder email", "neutral"}
	case len(p.Concerns) > 0:
		return look{p.Concerns[0].Label, "warn"}
	}
	return newcomer
}

const noScore = "–"

func scoreOf(p api.Person) string { return pick(rated(p), count(p.Score), noScore) }
