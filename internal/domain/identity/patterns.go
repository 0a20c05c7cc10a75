package identity

import (
	"regexp"
	"strings"
)

var (
	// Wildcards of shells and of SQL, the marks of a regular expression, and a domain with nothing before its @.
	emailPattern = regexp.MustCompile(`[*?\\\[\]|^]|^%|%@|@.*[%+$]|^\.[+@]|^@|@\.`)
	plainEmail   = regexp.MustCompile(`^[^<>,;:"()]+@[^<>,;:"()/]+\.[^<>,;:"()/.]+$`)
)

// EmailProblem says why a block or an allowlisting of some typed text would reach nobody, or is "" for one address.
func EmailProblem(text string) string {
	switch {
	case emailPattern.MatchString(strings.TrimSpace(text)):
		return "patterns are not understood here: block the domain by itself, or put it in a named list for a rule"
	case !plainEmail.MatchString(Email(text)):
		return "it is not one email address"
	}
	return ""
}

// The same, as far as they cannot be part of a coupon's code or the like.
var entryPattern = regexp.MustCompile(`^[*@]|\*$|[*%]@|@[*%]|\.\*|\*\.|^%.*\.|^\.\pL.*\.|\\\.`)

// ListEntryProblem says why an entry of a named list would match nothing, or is "" if it can match.
func ListEntryProblem(entry string) string {
	if entryPattern.MatchString(entry) {
		return "patterns are not understood: an entry matches only itself, so write a domain as example.com"
	}
	return ""
}
