package automation

import (
	"fmt"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Means is what Goodfaith has to carry out actions. A rule can be valid and live, and still lack the means to act.
type Means struct {
	Scorer  *engine.Scorer
	HasREST bool
	HasMail bool
}

// Lacking has a sentence for each reason why some of a rule's actions cannot work.
func (m Means) Lacking(rule models.RuleDefinition) (reasons []string) {
	if !m.HasREST && evaluator.HasAction(rule.Actions, models.ActionHold, models.ActionCancel, models.ActionOrderNote) {
		reasons = append(reasons, "Goodfaith has no REST key, so an order stays as it is in WooCommerce and can "+
			"still be shipped. Pair the WordPress plugin.")
	}
	if !m.HasMail && evaluator.HasAction(rule.Actions, models.ActionEmail) {
		reasons = append(reasons, "Goodfaith has no mail server, so no email is sent. Set GOODFAITH_SMTP_URL.")
	}
	stopsOrders := evaluator.HasAction(rule.Actions, models.ActionHold, models.ActionCancel)
	if reason := m.paidOrdersClosed(); reason != "" && stopsOrders {
		reasons = append(reasons, reason)
	}
	return reasons
}

// Warnings names the live rules that lack the means to act, and says if screening cannot hold a paid order.
func (m Means) Warnings(rules []*models.Rule) (warnings []string) {
	for _, rule := range rules {
		if rule.Mode != models.ModeLive {
			continue
		}
		for _, reason := range m.Lacking(rule.RuleDefinition) {
			warnings = append(warnings, fmt.Sprintf("The live rule %q cannot do all its actions. %s",
				rule.Name, reason))
		}
	}
	screening := m.Scorer.Settings().Screening
	if reason := m.paidOrdersClosed(); reason != "" && screening.Enabled && screening.HoldsEnabled {
		warnings = append(warnings, "Screening cannot hold orders. "+reason)
	}
	return warnings
}

// paidOrdersClosed says why an order cannot be stopped once it is paid, or returns "".
func (m Means) paidOrdersClosed() string {
	meaning := m.Scorer.StatusMeaning(models.StatusProcessing)
	if meaning == models.MeaningPaid || meaning == models.MeaningUnpaid {
		return ""
	}
	return fmt.Sprintf(`The status "processing" is read as %s, so no paid order can be held or cancelled. `+
		`Change that under "How the shop is read".`, meaning)
}
