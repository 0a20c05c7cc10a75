package rulelint

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// style is how the values of a kind are written.
type style struct {
	letters   Case
	spaceless bool
	prose     bool // any character can occur
	// fix finds the kind's own mistakes in a text that is trimmed and in the right case.
	fix func(c *Checker, text string, use Use) *Mistake

	plural string
	unseen string // why a value that the shop lacks does not match
	named  string // why a value's display name does not match
}

const (
	categoryReason = "a category goes by its slug"
	gatewayReason  = "a gateway goes by its id"
	statusReason   = "a status goes by its slug, without wc-"
)

var styles = map[Kind]style{
	Email:  {letters: LowerCase, spaceless: true, fix: fixEmail},
	Domain: {letters: LowerCase, spaceless: true, fix: fixDomain},
	Country: {
		letters: UpperCase, spaceless: true, fix: fixCountry,
		plural: "countries", unseen: "no order has had that country",
	},
	Currency: {
		letters: UpperCase, spaceless: true, fix: fixCurrency,
		plural: "currencies", unseen: "no order has had that currency",
	},
	Status: {
		letters: LowerCase, spaceless: true, fix: fixStatus,
		plural: "statuses", unseen: "no order has that status", named: statusReason,
	},
	Gateway: {
		spaceless: true, fix: fixGateway,
		plural: "gateways", unseen: "no order has had that gateway", named: gatewayReason,
	},
	Category: {
		letters: LowerCase, spaceless: true, fix: fixCategory,
		plural: "categories", unseen: "the shop has no such category", named: categoryReason,
	},
	Coupon: {letters: LowerCase, plural: "coupons", unseen: "no order has had that coupon"},
	Tag: {
		letters: LowerCase, fix: fixTag, plural: "tags", unseen: "no customer has that tag, and no rule gives it",
	},
	Postcode: {letters: UpperCase, spaceless: true, fix: fixPostcode},
	Method:   {letters: LowerCase, spaceless: true, fix: fixMethod},
	Lower:    {letters: LowerCase},
	Free:     {prose: true},
}

// Valid reports whether the kind is one of this package's.
func (k Kind) Valid() bool {
	_, exists := styles[k]
	return exists
}

// changed returns a mistake with its fix, or nil if the text is already right.
func changed(text, right, reason string) *Mistake {
	return (&Mistake{Reason: reason}).withFix(text, right)
}

func hyphenated(text string) string { return strings.Join(strings.Fields(text), "-") }

// StatusSlug turns a status as WordPress stores or shows it into what a rule sees.
func StatusSlug(text string) string {
	slug := strings.TrimPrefix(hyphenated(strings.ToLower(text)), "wc-")
	if slug == "pending-payment" {
		return "pending"
	}
	return slug
}

func fixStatus(c *Checker, text string, _ Use) *Mistake {
	if c.has[c.letters.Apply(hyphenated(text))] {
		return changed(text, hyphenated(text), statusReason)
	}
	return changed(text, c.letters.Apply(StatusSlug(text)), statusReason)
}

func fixCategory(c *Checker, text string, _ Use) *Mistake {
	// The admin pages show a category under its parents.
	name := text[strings.LastIndex(text, ">")+1:]
	if slug := c.byLetter[lettersOf(name)]; slug != "" && name != text {
		return changed(text, slug, categoryReason)
	}
	return changed(text, hyphenated(text), categoryReason)
}

func fixTag(_ *Checker, text string, use Use) *Mistake {
	if use != Whole {
		return nil
	}
	return changed(text, strings.Join(strings.Fields(text), " "), "a tag has single spaces")
}

func fixPostcode(_ *Checker, text string, _ Use) *Mistake {
	return changed(text, strings.Join(strings.Fields(text), ""), "a postcode has no spaces")
}

func fixMethod(_ *Checker, text string, _ Use) *Mistake {
	id, _, _ := strings.Cut(text, ":")
	return changed(text, strings.Join(strings.Fields(id), "_"), "a shipping method goes by its id, with no instance")
}

var wrappedAddress = regexp.MustCompile(`(?i)^(?:mailto:(.+)|[^<>]*<([^<>]+)>)$`)

func fixEmail(_ *Checker, text string, use Use) *Mistake {
	const wholeAddress = "the field is the whole address"
	if parts := wrappedAddress.FindStringSubmatch(text); parts != nil {
		return &Mistake{Reason: "the field is the bare address", Right: parts[1] + parts[2]}
	}
	local, domain, hasAt := strings.Cut(text, "@")
	anybody := hasAt && strings.Trim(local, "*") == ""
	switch {
	case strings.Count(text, "@") > 1:
		return &Mistake{Reason: "the field is one address", Advice: adviceForSeveral}
	case anybody && (use == Whole || use == Start) && !strings.Contains(domain, "*"):
		return &Mistake{Reason: wholeAddress, Advice: adviceToUse("customer.emailDomain ==", domain)}
	case use != Whole || strings.Contains(text, "*"):
	case !hasAt && strings.Contains(text, "."):
		return &Mistake{Reason: wholeAddress, Advice: adviceToUse("customer.emailDomain ==", text)}
	case domain == "":
		return &Mistake{Reason: wholeAddress, Advice: adviceToUse("startsWith", local+"@")}
	}
	return fixMailText(text)
}

const adviceForSeveral = `Write several as a list: in ["a", "b"].`

var webAddress = regexp.MustCompile(`(?i)^https?://(?:www\.)?([^/]+).*$`)

func fixDomain(_ *Checker, text string, use Use) *Mistake {
	if strings.ContainsAny(text, ",;") {
		return &Mistake{Reason: "the field is one domain", Advice: adviceForSeveral}
	}
	domain := webAddress.ReplaceAllString(text, "$1")
	domain = strings.TrimRight(domain[strings.LastIndex(domain, "@")+1:], "/")
	switch {
	case domain == "":
		return &Mistake{Reason: "the field is only what follows the @", Advice: "Use customer.email."}
	case strings.HasPrefix(domain, ".") && (use == Whole || use == Start):
		return &Mistake{Reason: "the field is the whole domain", Advice: adviceToUse("endsWith", domain)}
	case use == Whole && !strings.ContainsAny(domain, ".*"):
		return &Mistake{Reason: "the field is the whole domain", Advice: adviceToUse("startsWith", domain+".")}
	case domain != text:
		return &Mistake{Reason: "the field is only what follows the @", Right: domain}
	case use == Whole || use == End:
		if mistake := changed(text, strings.TrimRight(text, "."), "the field does not end in a dot"); mistake != nil {
			return mistake
		}
	}
	return fixMailText(text)
}

func fixMailText(text string) *Mistake {
	if strings.ContainsFunc(text, unicode.IsSpace) {
		return &Mistake{Reason: "the field has no spaces", Right: strings.Join(strings.Fields(text), "")}
	}
	return changed(text, norm.NFC.String(text), "the field has each accent and its letter as one character")
}

// gatewayTitles maps the letters of the usual titles of WooCommerce's own gateways to their ids.
var gatewayTitles = map[string][]string{
	"directbanktransfer": {"bacs"}, "banktransfer": {"bacs"},
	"checkpayments": {"cheque"}, "chequepayments": {"cheque"}, "check": {"cheque"},
	"cashondelivery": {"cod"},
	"paypal":         {"ppcp-gateway", "paypal"}, "paypalpayments": {"ppcp-gateway"},
	"woopayments": {"woocommerce_payments"}, "woocommercepayments": {"woocommerce_payments"},
	"creditcardstripe": {"stripe"},
}

// fixGateway treats capitals as a mistake only if the shop has no such id, since a plugin can choose any id.
func fixGateway(c *Checker, text string, use Use) *Mistake {
	word := lettersOf(text)
	lower := c.letters.Apply(strings.ToLower(text))
	isTitle := (c.letters == AnyCase && lower != text) || strings.Contains(text, " ")
	switch {
	case c.Knows(text, use) || strings.Contains(text, "*"):
		return nil
	case c.Knows(lower, use):
		return changed(text, lower, gatewayReason)
	case c.byLetter[word] != "":
		return changed(text, c.byLetter[word], gatewayReason)
	case gatewayTitles[word] != nil:
		id := c.letters.Apply(c.preferKnown(gatewayTitles[word]))
		if c.has[id] || !slices.Contains(gatewayTitles[word], strings.ToLower(text)) || isTitle {
			return changed(text, id, gatewayReason)
		}
		return nil
	}
	if id := c.onlyIDContaining(word); id != "" {
		return &Mistake{Reason: gatewayReason, Right: id}
	}
	if strings.Contains(text, " ") {
		return &Mistake{Reason: gatewayReason}
	}
	return changed(text, lower, gatewayReason)
}

// onlyIDContaining finds the one id that has a brand in it, as klarna_payments has Klarna.
func (c *Checker) onlyIDContaining(brand string) string {
	const shortestBrand = 4
	var found []string
	for _, id := range c.values {
		if len(brand) >= shortestBrand && strings.Contains(lettersOf(id), brand) {
			found = append(found, id)
		}
	}
	if len(found) != 1 {
		return ""
	}
	return found[0]
}
