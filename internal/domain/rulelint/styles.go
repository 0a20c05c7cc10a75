package rulelint

import (
	"strings"
)

// style is how the values of a kind are written.
type style struct {
	letters   Case
	spaceless bool
	prose     bool // any character can occur
	// mend finds the kind's own slips in a text that is trimmed and in the right case.
	mend func(s *Speller, text string, use Use) *Slip

	plural string
	unseen string // why a value that the shop lacks does not match
	named  string // why a value's name does not
}

const (
	categoryReason = "a category goes by its slug"
	gatewayReason  = "a gateway goes by its id"
	statusReason   = "a status goes by its slug, without wc-"
)

var styles = map[Kind]style{
	Email:  {letters: LowerCase, spaceless: true, mend: mendEmail},
	Domain: {letters: LowerCase, spaceless: true, mend: mendDomain},
	Country: {
		letters: UpperCase, spaceless: true, mend: mendCountry,
		plural: "countries", unseen: "no order has had that country",
	},
	Currency: {
		letters: UpperCase, spaceless: true, mend: mendCurrency,
		plural: "currencies", unseen: "no order has had that currency",
	},
	Status: {
		letters: LowerCase, spaceless: true, mend: mendStatus,
		plural: "statuses", unseen: "no order has that status", named: statusReason,
	},
	Gateway: {
		spaceless: true, mend: mendGateway,
		plural: "gateways", unseen: "no order has had that gateway", named: gatewayReason,
	},
	Category: {
		letters: LowerCase, spaceless: true, mend: mendCategory,
		plural: "categories", unseen: "the shop has no such category", named: categoryReason,
	},
	Coupon: {letters: LowerCase, plural: "coupons", unseen: "no order has had that coupon"},
	Tag: {
		letters: LowerCase, mend: mendTag, plural: "tags", unseen: "no customer has that tag, and no rule gives it",
	},
	Postcode: {letters: UpperCase, spaceless: true, mend: mendPostcode},
	Method:   {letters: LowerCase, spaceless: true, mend: mendMethod},
	Lower:    {letters: LowerCase},
	Free:     {prose: true},
}

// Valid reports whether the kind is one of this package's.
func (k Kind) Valid() bool {
	_, exists := styles[k]
	return exists
}

// changed gives nil if the text is right as it is.
func changed(text, right, reason string) *Slip { return (&Slip{Reason: reason}).mending(text, right) }

func hyphenated(text string) string { return strings.Join(strings.Fields(text), "-") }

// StatusSlug turns a status as WordPress stores or shows it into what a rule sees.
func StatusSlug(text string) string {
	slug := strings.TrimPrefix(hyphenated(strings.ToLower(text)), "wc-")
	if slug == "pending-payment" {
		return "pending"
	}
	return slug
}

func mendStatus(s *Speller, text string, _ Use) *Slip {
	if s.has[s.letters.Apply(hyphenated(text))] {
		return changed(text, hyphenated(text), statusReason)
	}
	return changed(text, s.letters.Apply(StatusSlug(text)), statusReason)
}

func mendCategory(s *Speller, text string, _ Use) *Slip {
	// The admin pages show a category under its parents.
	name := text[strings.LastIndex(text, ">")+1:]
	if slug := s.byLetter[bare(name)]; slug != "" && name != text {
		return changed(text, slug, categoryReason)
	}
	return changed(text, hyphenated(text), categoryReason)
}

func mendTag(_ *Speller, text string, use Use) *Slip {
	if use != Whole {
		return nil
	}
	return changed(text, strings.Join(strings.Fields(text), " "), "a tag has single spaces")
}

func mendPostcode(_ *Speller, text string, _ Use) *Slip {
	return changed(text, strings.Join(strings.Fields(text), ""), "a postcode has no spaces")
}

func mendMethod(_ *Speller, text string, _ Use) *Slip {
	id, _, _ := strings.Cut(text, ":")
	return changed(text, strings.Join(strings.Fields(id), "_"), "a shipping method goes by its id, with no instance")
}
