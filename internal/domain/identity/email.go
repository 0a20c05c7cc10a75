package identity

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// AnonymizedEmail is what WordPress leaves in place of an erased email.
const AnonymizedEmail = "deleted@site.invalid"

const longestEmail = 320

// Email trims and lower-cases an address, composes its accents, and gives "" for one that names nobody.
func Email(text string) string {
	email := norm.NFC.String(strings.ToLower(strings.TrimSpace(text)))
	local, domain, _ := strings.Cut(email, "@")
	unusable := local == "" || domain == "" || strings.Contains(domain, "@") ||
		len(email) > longestEmail || email == AnonymizedEmail ||
		strings.ContainsFunc(email, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	if unusable {
		return ""
	}
	return email
}

func mailbox(email string) string {
	local, domain, found := strings.Cut(email, "@")
	if !found {
		return ""
	}
	if base, _, _ := strings.Cut(local, "+"); base != "" {
		local = base
	}
	if domain == "gmail.com" || domain == "googlemail.com" {
		local, domain = strings.ReplaceAll(local, ".", ""), "gmail.com"
	}
	return local + "@" + domain
}

var (
	// emailPattern finds shell and SQL wildcards, regular expression syntax, and a domain with nothing before its @.
	emailPattern = regexp.MustCompile(`[*?\\\[\]|^]|^%|%@|@.*[%+$]|^\.[+@]|^@|@\.`)
	plainEmail   = regexp.MustCompile(`^[^<>,;:"()]+@[^<>,;:"()/]+\.[^<>,;:"()/.]+$`)
)

var (
	wrappedEmail = regexp.MustCompile(`^(?:[^<>@]*<([^<>]*)>|(?i:mailto:)(.*)|="(.*)"|'(.*?)'?)$`)
	bareEmail    = regexp.MustCompile(`^[^<>,;:"()]+@[^<>,;:"()]+\.[^<>,;:"().]+$`)
)

// EmailIn takes an address out of what mail programs and spreadsheets put around it, as in "Pat <pat@example.com>".
// It returns "" if the text is not one address.
func EmailIn(text string) string {
	if !strings.Contains(text, "@") {
		return ""
	}
	isBlank := func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }
	const mostWrappers = 3 // as in 'Pat <mailto:pat@example.com>'
	for range mostWrappers {
		if parts := wrappedEmail.FindStringSubmatch(text); parts != nil {
			text = strings.TrimFunc(strings.Join(parts[1:], ""), isBlank)
		}
	}
	if email := Email(text); bareEmail.MatchString(email) && !wrappedEmail.MatchString(email) {
		return email
	}
	return ""
}

// EmailProblem says why blocking or allowlisting some typed text would match nobody. It returns "" for one address.
func EmailProblem(text string) string {
	switch {
	case emailPattern.MatchString(strings.TrimSpace(text)):
		return "patterns are not understood here: block the domain by itself, or put it in a named list for a rule"
	case !plainEmail.MatchString(Email(text)):
		return "it is not one email address"
	}
	return ""
}

// entryPattern is like emailPattern, but allows the characters that a coupon code or a similar entry can have.
var entryPattern = regexp.MustCompile(`^[*@]|\*$|[*%]@|@[*%]|\.\*|\*\.|^%.*\.|^\.\pL.*\.|\\\.`)

// ListEntryProblem says why an entry of a named list would match nothing, or is "" if it can match.
func ListEntryProblem(entry string) string {
	if entryPattern.MatchString(entry) {
		return "patterns are not understood: an entry matches only itself, so write a domain as example.com"
	}
	return ""
}
