// Package ruletext explains a rule's evaluation in a merchant's words. It works from the stored clauses and fields.
package ruletext

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Evaluation explains why an evaluation ended as it did, with times in the shop's zone. If the evaluation's fields do
// not say why, as after a failure or in a skipped entry of an earlier release, it returns the stored reason.
func Evaluation(e *models.Evaluation, shop models.Shop) string {
	local := func(at time.Time) string { return at.In(shop.Location()).Format("2 Jan 2006, 15:04") }
	switch {
	case e.Outcome == models.OutcomeFailed:
		return e.Reason
	case e.Outcome == models.OutcomeFired, e.ConditionFalse:
		return cmp.Or(decidingClauses(e, shop.Currency), e.Reason)
	case !e.CooldownUntil.IsZero():
		return HeldBack(Cooldown(e.CooldownUntil, local))
	case e.Unlogged != nil:
		return Unlogged(*e.Unlogged, local)
	}
	return e.Reason
}

func decidingClauses(e *models.Evaluation, currency string) string {
	var findings []string
	for _, clause := range e.Clauses {
		if clause.Supports(e.Outcome == models.OutcomeFired) {
			findings = append(findings, Sentence(Clause(clause, currency)))
		}
	}
	return strings.Join(findings, " ")
}

// UTC formats a time for a stored reason.
func UTC(at time.Time) string { return at.UTC().Format(time.RFC3339) }

// HeldBack says that an obstacle kept a matching rule from acting.
func HeldBack(obstacle string) string { return "The condition holds, but " + obstacle + "." }

// Cooldown describes a cooldown as an obstacle.
func Cooldown(until time.Time, format func(time.Time) string) string {
	return "the rule is in its cooldown until " + format(until)
}

// Unlogged describes the checkouts that a rule's log left out.
func Unlogged(checkouts models.UnloggedCheckouts, format func(time.Time) string) string {
	return fmt.Sprintf("Since %s, %d checkouts were not logged one by one. Of those, %d matched.",
		format(checkouts.Since), checkouts.Total, checkouts.Matched)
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
