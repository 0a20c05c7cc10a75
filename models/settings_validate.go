package models

import (
	"cmp"
	"fmt"
	"net/mail"
	"net/netip"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/shopspring/decimal"
)

var (
	statusPattern   = regexp.MustCompile(`^[a-z0-9_-]{1,20}$`)
	currencyPattern = regexp.MustCompile(`^[A-Z0-9]{3,10}$`)
)

func (s Settings) validate() error {
	if err := checkRanges("", reflect.ValueOf(s), ""); err != nil {
		return err
	}
	return firstError(
		s.checkOrdering(),
		s.checkStatuses(),
		s.checkExchangeRates(),
		distinct("categories.weights", s.Categories.Weights, func(weight CategoryWeight) string { return weight.Slug }),
		s.Understanding.validate(),
		CheckRecipients("screening.recipients", s.Screening.Recipients),
		CheckRecipients("reports.recipients", s.Reports.Recipients),
	)
}

// firstError returns the first failure among some validations, so that the user is told one thing at a time.
func firstError(results ...error) error {
	for _, err := range results {
		if err != nil {
			return err
		}
	}
	return nil
}

// checkOrdering checks that thresholds ascend. returns.elevatedRate may be at or above the high rate, which only means
// that there is no elevated band.
func (s Settings) checkOrdering() error {
	returns, segments, shipping := s.Returns, s.Segments, s.Shipping
	if high, critical := returns.HighRefundValue, returns.CriticalRefundValue; high.GreaterThanOrEqual(critical) {
		return crossed("returns.highRefundValue", high, "returns.criticalRefundValue", critical)
	}
	if high := returns.Unusualness.High; high > MaxScore {
		return Invalid("returns.unusualness.high", "must be at most %d, not %d", MaxScore, high)
	}
	if high := shipping.DiversityPercent.High; high >= 100 {
		return Invalid("shipping.diversityPercent.high", "must be below 100, not %d", high)
	}
	return firstError(
		below("returns.highRate", returns.HighRate, "returns.criticalRate", returns.CriticalRate),
		below("returns.excellentRate", returns.ExcellentRate, "returns.elevatedRate", returns.ElevatedRate),
		below("returns.excellentRate", returns.ExcellentRate, "returns.highRate", returns.HighRate),
		below("orders.cancellationRate", s.Orders.CancellationRate, "orders.highCancellationRate",
			s.Orders.HighCancellationRate),
		below("shipping.velocityAddresses", shipping.VelocityAddresses, "shipping.highVelocityAddresses",
			shipping.HighVelocityAddresses),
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
			return Invalid("countedStatuses", "holds %q, which is no status slug: write it like completed or on-hold",
				status)
		}
		if slices.Contains([]string{"trash", "draft", "auto-draft", "checkout-draft"}, status) {
			return Invalid("countedStatuses", "holds %q, but trashed and draft orders are never read: remove it",
				status)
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

// CheckRecipients accepts only plain addresses, with no name or other text that could end up in a mail header.
func CheckRecipients(field string, recipients []string) error {
	for _, recipient := range recipients {
		parsed, err := mail.ParseAddress(recipient)
		if err != nil || parsed.Address != recipient || len(recipient) > 254 {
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

const longestSettingText = 200

// checkRanges walks a settings value and checks every number and list against its range tag.
func checkRanges(field string, value reflect.Value, tag string) error {
	switch typed := value.Interface().(type) {
	case int:
		return checkNumber(field, decimal.NewFromInt(int64(typed)), tag)
	case float64:
		return checkNumber(field, decimal.NewFromFloat(typed), tag)
	case decimal.Decimal:
		return checkNumber(field, typed, tag)
	case Segment:
		if !slices.Contains(Segments(), typed) {
			return Invalid(field, "must be one of %v", Segments())
		}
	case string:
		if typed == "" || utf8.RuneCountInString(typed) > longestSettingText {
			return Invalid(field, "must have 1 to %d characters", longestSettingText)
		}
	case CouponCodes:
		return typed.validate(field)
	case Bands:
		if typed.Low >= typed.Medium {
			return crossed(field+".low", typed.Low, field+".medium", typed.Medium)
		}
		if typed.Medium >= typed.High {
			return crossed(field+".medium", typed.Medium, field+".high", typed.High)
		}
	}
	switch value.Kind() {
	case reflect.Slice:
		return checkList(field, value, tag)
	case reflect.Struct:
		for child, childValue := range value.Fields() {
			name := strings.TrimPrefix(field+"."+child.Tag.Get("json"), ".")
			if err := checkRanges(name, childValue, child.Tag.Get("range")); err != nil {
				return err
			}
		}
	}
	return nil
}

func checkList(field string, list reflect.Value, tag string) error {
	lowest, highest := bounds(tag)
	if length := int64(list.Len()); length < lowest.IntPart() || length > highest.IntPart() {
		return Invalid(field, "must have %s to %s entries, not %d", lowest, highest, length)
	}
	for i := range list.Len() {
		if err := checkRanges(fmt.Sprintf("%s[%d]", field, i), list.Index(i), ""); err != nil {
			return err
		}
	}
	return nil
}

func checkNumber(field string, number decimal.Decimal, tag string) error {
	if lowest, highest := bounds(tag); number.LessThan(lowest) || number.GreaterThan(highest) {
		return Invalid(field, "must be from %s to %s, not %.40s", lowest, highest, number)
	}
	return nil
}

func bounds(tag string) (lowest, highest decimal.Decimal) {
	low, high, _ := strings.Cut(tag, ",")
	return decimal.RequireFromString(low), decimal.RequireFromString(high)
}

func crossed(lowField string, low any, highField string, high any) error {
	return Invalid(lowField, "(%v) must be below %s (%v): lower the first or raise the second", low, highField, high)
}

var (
	customerIDPattern  = regexp.MustCompile(`^[0-9a-f]{32}$`)
	fingerprintPattern = regexp.MustCompile(`^[0-9a-f]{16}$`)

	meanings = []Meaning{MeaningUnpaid, MeaningPaid, MeaningSent, MeaningReturned, MeaningRefused, MeaningCancelled}
	answers  = []Answer{AnswerAutomatic, AnswerYes, AnswerNo}
)

func (u UnderstandingSettings) validate() error {
	if !slices.Contains(answers, u.CompletesOrders) {
		return Invalid("understanding.completesOrders", "must be one of %v", answers)
	}
	for _, entry := range u.Statuses {
		if !slices.Contains(meanings, entry.Meaning) {
			return Invalid("understanding.statuses", "gives %q no meaning out of %v", entry.Status, meanings)
		}
	}
	for _, network := range u.SharedNetworks {
		if _, err := netip.ParsePrefix(network); err != nil {
			return Invalid("understanding.sharedNetworks", "holds %q: write a range like 203.0.113.0/24", network)
		}
	}
	return firstError(
		distinct("understanding.statuses", u.Statuses, func(entry StatusMeaning) string { return entry.Status }),
		checkAll("placeholderCustomers", u.PlaceholderCustomers, customerIDPattern, "a customer's id"),
		checkAll("personalCustomers", u.PersonalCustomers, customerIDPattern, "a customer's id"),
		checkAll("sharedValues", u.SharedValues, fingerprintPattern, "a fingerprint from a link's evidence"),
		checkAll("personalValues", u.PersonalValues, fingerprintPattern, "a pickup point's fingerprint"),
		checkApart("placeholderCustomers", u.PlaceholderCustomers, "personalCustomers", u.PersonalCustomers),
		checkApart("sharedValues", u.SharedValues, "personalValues", u.PersonalValues),
	)
}

func checkAll(field string, entries []string, pattern *regexp.Regexp, kind string) error {
	for _, entry := range entries {
		if !pattern.MatchString(entry) {
			return Invalid("understanding."+field, "holds %q, which is not %s", entry, kind)
		}
	}
	return nil
}

func checkApart(field string, entries []string, otherField string, others []string) error {
	for _, entry := range entries {
		if slices.Contains(others, entry) {
			return Invalid("understanding."+field, "holds %q, and so does %s: keep it in one", entry, otherField)
		}
	}
	return nil
}
