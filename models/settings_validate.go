package models

import (
	"cmp"
	"net/mail"
	"reflect"
	"regexp"
	"slices"
)

var (
	statusPattern   = regexp.MustCompile(`^[a-z0-9_-]{1,20}$`)
	currencyPattern = regexp.MustCompile(`^[A-Z0-9]{3,10}$`)
)

func (s Settings) validate() error {
	if err := checkRanges("", reflect.ValueOf(s), ""); err != nil {
		return err
	}
	return cmp.Or(s.checkOrdering(), s.checkStatuses(), s.checkExchangeRates(), s.checkWeights(),
		s.Understanding.validate(),
		CheckRecipients("screening.recipients", s.Screening.Recipients), CheckRecipients("reports.recipients", s.Reports.Recipients))
}

// checkOrdering leaves returns.elevatedRate free: at or above the high rate it only means that there is no elevated band.
func (s Settings) checkOrdering() error {
	returns, segments, shipping := s.Returns, s.Segments, s.Shipping
	if returns.HighRefundValue.GreaterThanOrEqual(returns.CriticalRefundValue) {
		return crossed("returns.highRefundValue", returns.HighRefundValue, "returns.criticalRefundValue", returns.CriticalRefundValue)
	}
	if high := returns.Unusualness.High; high > MaxScore {
		return Invalid("returns.unusualness.high", "must be at most %d, not %d", MaxScore, high)
	}
	if high := shipping.DiversityPercent.High; high >= 100 {
		return Invalid("shipping.diversityPercent.high", "must be below 100, not %d", high)
	}
	return cmp.Or(
		below("returns.highRate", returns.HighRate, "returns.criticalRate", returns.CriticalRate),
		below("returns.excellentRate", returns.ExcellentRate, "returns.elevatedRate", returns.ElevatedRate),
		below("returns.excellentRate", returns.ExcellentRate, "returns.highRate", returns.HighRate),
		below("orders.cancellationRate", s.Orders.CancellationRate, "orders.highCancellationRate", s.Orders.HighCancellationRate),
		below("shipping.velocityAddresses", shipping.VelocityAddresses, "shipping.highVelocityAddresses", shipping.HighVelocityAddresses),
		below("returnRisk.elevated", s.ReturnRisk.Elevated, "returnRisk.high", s.ReturnRisk.High),
		below("returnRisk.high", s.ReturnRisk.High, "returnRisk.serialReturner", s.ReturnRisk.SerialReturner),
		below("disputes.warningRatio", s.Disputes.WarningRatio, "disputes.criticalRatio", s.Disputes.CriticalRatio),
		below("segments.risk", segments.Risk, "segments.caution", segments.Caution),
		below("segments.caution", segments.Caution, "segments.normal", segments.Normal),
		below("segments.normal", segments.Normal, "segments.trusted", segments.Trusted),
		below("segments.trusted", segments.Trusted, "segments.vip", segments.VIP),
	)
}

func below[T cmp.Ordered](lowField string, low T, highField string, high T) error {
	if low >= high {
		return crossed(lowField, low, highField, high)
	}
	return nil
}

func (s Settings) checkStatuses() error {
	for _, status := range s.CountedStatuses {
		if !statusPattern.MatchString(status) {
			return Invalid("countedStatuses", "holds %q, which is no status slug: write it like completed or on-hold", status)
		}
		if slices.Contains([]string{"trash", "draft", "auto-draft", "checkout-draft"}, status) {
			return Invalid("countedStatuses", "holds %q, but trashed and draft orders are never read: remove it", status)
		}
	}
	return distinct("countedStatuses", s.CountedStatuses, func(status string) string { return status })
}

func (s Settings) checkExchangeRates() error {
	for _, rate := range s.ExchangeRates {
		if !currencyPattern.MatchString(rate.Currency) {
			return Invalid("exchangeRates", "holds %q, which is no currency code: write it like EUR", rate.Currency)
		}
	}
	return distinct("exchangeRates", s.ExchangeRates, func(rate ExchangeRate) string { return rate.Currency })
}

func (s Settings) checkWeights() error {
	return distinct("categories.weights", s.Categories.Weights, func(weight CategoryWeight) string { return weight.Slug })
}

// CheckRecipients wants plain addresses, with no name or anything else that could end up in a header.
func CheckRecipients(field string, recipients []string) error {
	for _, recipient := range recipients {
		if parsed, err := mail.ParseAddress(recipient); err != nil || parsed.Address != recipient || len(recipient) > 254 {
			return Invalid(field, "holds %.80q, which is not one plain email address", recipient)
		}
	}
	return nil
}

func distinct[T any](field string, entries []T, key func(T) string) error {
	seen := make(map[string]bool, len(entries))
	for _, entry := range entries {
		if seen[key(entry)] {
			return Invalid(field, "names %q twice: keep one", key(entry))
		}
		seen[key(entry)] = true
	}
	return nil
}
