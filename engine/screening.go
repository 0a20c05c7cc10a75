package engine

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Alert is something about a new order that deserves a look.
type Alert struct {
	Kind   models.AlertKind
	Reason string
	Holds  bool // the settings ask for the order to be held
}

// Screening is what was found in a new order.
type Screening struct {
	Alerts []Alert
	// Flag is set where the customer's return risk is ELEVATED or worse.
	Flag bool
}

// Screen looks at a new order, given its customer as they stand with it and all of their live orders.
// An order whose value is not known can be alerted, but not for its value, and is never held.
func (s *Scorer) Screen(order *models.Order, customer *models.Customer, orders []*models.Order) (found Screening) {
	limits, value, risk := s.settings.Screening, s.ValueOf(order), customer.Own.ReturnRisk
	tooSmall := value != nil && value.LessThan(limits.MinimumValue)
	if !limits.Enabled || customer.Own.Placeholder || customer.Allowlisted() || order.PartOf != 0 || tooSmall {
		return found
	}
	mayHold := limits.HoldsEnabled && value != nil && value.GreaterThanOrEqual(limits.HoldMinimumValue)
	alert := func(kind models.AlertKind, holds bool, format string, args ...any) {
		found.Alerts = append(found.Alerts, Alert{kind, fmt.Sprintf(format, args...), holds && mayHold})
	}
	found.Flag = risk.Tier != models.TierStandard
	holds := risk.Score >= cmp.Or(customer.HoldThreshold, limits.HoldReturnRisk)
	if risk.Score >= limits.ReturnRisk || (holds && mayHold) {
		tier := strings.ReplaceAll(strings.ToLower(string(risk.Tier)), "_", " ")
		alert(models.AlertReturnRisk, holds, "Return risk is %d (%s). %s", risk.Score, tier, risk.Drivers[0].Reason)
	}

	past := s.ordersBefore(order, orders)
	isNew := order.CreatedAt.Sub(past.firstAt) < time.Duration(limits.NewAccountDays)*day
	if isNew && value != nil && value.GreaterThan(limits.NewAccountValue) {
		alert(models.AlertNewAccount, limits.HoldNewAccounts, "An order of %s within %s of the customer's first",
			s.money(*value), text.Count(limits.NewAccountDays, "day"))
	}
	count := decimal.NewFromInt(int64(past.valued))
	if value != nil && past.valued >= limits.SpikeOrders && past.value.IsPositive() &&
		value.Mul(count).GreaterThanOrEqual(past.value.Mul(decimal.NewFromFloat(limits.SpikeFactor))) {
		alert(models.AlertValueSpike, false, "%s is %s times the average of %s, which is %s",
			s.money(*value), value.Mul(count).DivRound(past.value, 1),
			text.Count(past.valued, "earlier order"), s.money(past.value.Div(count)))
	}
	record := customer.Own.Bracketing
	if bracket := s.BracketOf(order, nil); bracket != nil {
		if s.Counts(order) { // the order is already in the history
			record.MultiVariantOrders--
		}
		if likelihood := likelihoodOf(record); likelihood.atLeast(limits.BracketingPercent) {
			alert(models.AlertBracketing, limits.HoldBracketing, "Bracketing is %d%% likely on %s: %s. %s",
				likelihood.percent(), strings.Join(bracket.Ordered, "+"),
				BracketingForecast(record, bracket.Ordered), BracketingHistory(record))
		}
	}
	if past.recent >= limits.VelocityOrders && s.timedByShopper(order) {
		alert(models.AlertVelocity, false, "%s in %s",
			text.Count(past.recent, "order"), text.Count(limits.VelocityHours, "hour"))
	}
	return found
}

// earlierOrders sums up a customer's orders as far as one of them.
type earlierOrders struct {
	firstAt time.Time
	recent  int // this one included
	valued  int
	value   decimal.Decimal
}

func (s *Scorer) ordersBefore(order *models.Order, orders []*models.Order) earlierOrders {
	past := earlierOrders{firstAt: order.CreatedAt, recent: 1}
	for _, other := range orders {
		// A cancelled order may have been paid, but a failed or pending order says nothing about who placed it.
		if models.CompareOrders(other, order) >= 0 || other.PartOf != 0 || s.neverAccepted(other) {
			continue
		}
		past.firstAt = earlier(past.firstAt, other.CreatedAt)
		counted := s.Counts(other)
		isRecent := order.CreatedAt.Sub(other.CreatedAt) <= time.Duration(s.settings.Screening.VelocityHours)*time.Hour
		if isRecent && (other.Status != models.StatusFailed || counted) && s.timedByShopper(other) {
			past.recent++
		}
		if value := s.ValueOf(other); value != nil && counted {
			past.valued++
			past.value = past.value.Add(*value)
		}
	}
	return past
}
