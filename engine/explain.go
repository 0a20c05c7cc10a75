package engine

import (
	"fmt"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Explain says in one sentence how a customer's score comes about, or why there are no signals.
func (s *Scorer) Explain(customer *models.Customer) string {
	signals, sum := customer.Signals(), 0
	for _, signal := range signals {
		sum += signal.Points
	}
	var text string
	switch {
	case customer.Own.Placeholder:
		text = "Many different people order under this email, so it is nobody's and has no score"
	case !customer.Own.Scored:
		text = fmt.Sprintf("Not scored yet: %s, and the minimum is %d, so the score stays at %d",
			plural(customer.Own.Stats.Orders, "counted order"), s.settings.MinimumOrders, models.NeutralScore)
	case len(signals) == 0:
		text = fmt.Sprintf("Nothing counts for or against them, so the score stays at %d", models.NeutralScore)
	default:
		text = fmt.Sprintf("%d to start with and %+d from %s make %d", models.NeutralScore, sum, plural(len(signals), "signal"), models.NeutralScore+sum)
		if models.NeutralScore+sum != customer.Computed.Score {
			text += fmt.Sprintf(", and a score stops at %d", customer.Computed.Score)
		}
	}
	if customer.Allowlisted() {
		text += fmt.Sprintf("; allowlisted, so shown as %d", models.MaxScore)
	}
	return text + "."
}
