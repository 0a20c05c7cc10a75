package models

import (
	"cmp"
	"net/netip"
	"regexp"
	"slices"
	"strings"
)

var (
	customerIDPattern  = regexp.MustCompile(`^[0-9a-f]{32}$`)
	fingerprintPattern = regexp.MustCompile(`^[0-9a-f]{16}$`)

	meanings = []Meaning{MeaningUnpaid, MeaningPaid, MeaningSent, MeaningReturned, MeaningRefused, MeaningCancelled}
	answers  = []Answer{AnswerAutomatic, AnswerYes, AnswerNo}
)

func defaultUnderstanding() UnderstandingSettings {
	return UnderstandingSettings{
		Statuses: []StatusMeaning{}, CompletesOrders: AnswerAutomatic, DispatchDays: 3, StoreCredit: []string{},
		DetectImports: true, CountMisdated: true,
		PlaceholderCustomers: []string{}, PersonalCustomers: []string{},
		SharedValues: []string{}, PersonalValues: []string{},
		SharedNetworks: []string{}, PersonalNetworks: []string{},
	}
}

func tidyStatus(status string) string {
	return strings.TrimPrefix(strings.ToLower(strings.TrimSpace(status)), "wc-")
}

func (u *UnderstandingSettings) tidy() {
	for i, entry := range u.Statuses {
		u.Statuses[i].Status = tidyStatus(entry.Status)
	}
	lists := [][]string{u.StoreCredit, u.PlaceholderCustomers, u.PersonalCustomers, u.SharedValues, u.PersonalValues}
	for _, list := range lists {
		for i, entry := range list {
			list[i] = strings.ToLower(strings.TrimSpace(entry))
		}
	}
	for i, network := range u.SharedNetworks {
		u.SharedNetworks[i] = tidyRange(strings.TrimSpace(network))
	}
}

// tidyRange makes a range of a lone address, and leaves what is neither for the check to name.
func tidyRange(text string) string {
	if address, err := netip.ParseAddr(text); err == nil {
		address = address.Unmap().WithZone("")
		return netip.PrefixFrom(address, address.BitLen()).String()
	}
	if prefix, err := netip.ParsePrefix(text); err == nil {
		return prefix.Masked().String()
	}
	return text
}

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
	return cmp.Or(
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
