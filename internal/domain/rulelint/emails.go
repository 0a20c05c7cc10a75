package rulelint

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var wrappedAddress = regexp.MustCompile(`(?i)^(?:mailto:(.+)|[^<>]*<([^<>]+)>)$`)

func mendEmail(_ *Speller, text string, use Use) *Slip {
	if parts := wrappedAddress.FindStringSubmatch(text); parts != nil {
		return &Slip{Reason: "the field is the bare address", Right: parts[1] + parts[2]}
	}
	local, domain, hasAt := strings.Cut(text, "@")
	anybody := hasAt && strings.Trim(local, "*") == ""
	switch {
	case strings.Count(text, "@") > 1:
		return &Slip{Reason: "the field is one address", Advice: adviceForSeveral}
	case anybody && (use == Whole || use == Start) && !strings.Contains(domain, "*"):
		return &Slip{Reason: "the field is the whole address", Advice: adviceToUse("customer.emailDomain ==", domain)}
	case use != Whole || strings.Contains(text, "*"):
	case !hasAt && strings.Contains(text, "."):
		return &Slip{Reason: "the field is the whole address", Advice: adviceToUse("customer.emailDomain ==", text)}
	case domain == "":
		return &Slip{Reason: "the field is the whole address", Advice: adviceToUse("startsWith", local+"@")}
	}
	return mendMailText(text)
}

const adviceForSeveral = `Write several as a list: in ["a", "b"].`

var webAddress = regexp.MustCompile(`(?i)^https?://(?:www\.)?([^/]+).*$`)

func mendDomain(_ *Speller, text string, use Use) *Slip {
	if strings.ContainsAny(text, ",;") {
		return &Slip{Reason: "the field is one domain", Advice: adviceForSeveral}
	}
	domain := webAddress.ReplaceAllString(text, "$1")
	domain = strings.TrimRight(domain[strings.LastIndex(domain, "@")+1:], "/")
	switch {
	case domain == "":
		return &Slip{Reason: "the field is only what follows the @", Advice: "Use customer.email."}
	case strings.HasPrefix(domain, ".") && (use == Whole || use == Start):
		return &Slip{Reason: "the field is the whole domain", Advice: adviceToUse("endsWith", domain)}
	case use == Whole && !strings.ContainsAny(domain, ".*"):
		return &Slip{Reason: "the field is the whole domain", Advice: adviceToUse("startsWith", domain+".")}
	case domain != text:
		return &Slip{Reason: "the field is only what follows the @", Right: domain}
	case use == Whole || use == End:
		if slip := changed(text, strings.TrimRight(text, "."), "the field does not end in a dot"); slip != nil {
			return slip
		}
	}
	return mendMailText(text)
}

func mendMailText(text string) *Slip {
	if strings.ContainsFunc(text, unicode.IsSpace) {
		return &Slip{Reason: "the field has no spaces", Right: strings.Join(strings.Fields(text), "")}
	}
	return changed(text, norm.NFC.String(text), "the field has each accent and its letter as one character")
}
