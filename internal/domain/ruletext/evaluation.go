// Package ruletext says what a rule found as a merchant would. It works from the stored clauses, so it serves old
// entries of the log too.
package ruletext

import (
	"regexp"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

var timestamp = regexp.MustCompile(`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ`)

// Evaluation says why an evaluation ended as it did.
func Evaluation(e *models.Evaluation, shop models.Shop) string {
	var findings []string
	for _, clause := range e.Clauses {
		decided := clause.Holds != nil && *clause.Holds == (e.Outcome == models.OutcomeFired)
		if decided && len(findings) == 0 && !strings.HasPrefix(e.Reason, clause.Source) {
			break // something other than the condition ended it
		}
		if decided {
			findings = append(findings, Sentence(Clause(clause, shop.Currency)))
		}
	}
	if len(findings) > 0 {
		return strings.Join(findings, " ")
	}
	return timestamp.ReplaceAllStringFunc(e.Reason, func(text string) string {
		at, _ := time.Parse(time.RFC3339, text)
		return at.In(shop.Location()).Format("2 Jan 2006, 15:04")
	})
}

// Sentence gives a finding a capital and a full stop.
func Sentence(finding string) string { return capitalised(finding) + "." }

func capitalised(text string) string {
	if text != "" && text[0] >= 'a' && text[0] <= 'z' {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}

// Name writes a constant as the console does: SERIAL_RETURNER is "Serial returner".
func Name[T ~string](name T) string {
	switch name {
	case "VIP", "IP", "API":
		return string(name)
	}
	return capitalised(strings.ReplaceAll(strings.ToLower(string(name)), "_", " "))
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
