package identity

import (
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
