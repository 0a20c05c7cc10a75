package models

import (
	"encoding/json"
	"slices"
	"strings"
)

const mostCouponCodes = 1000

// CouponCodes is a set of codes, in lower case. It is a list in JSON, and a string here so that CouponSettings stays
// comparable.
type CouponCodes string

// CouponCode spells a code as orders have it.
func CouponCode(typed string) string { return strings.ToLower(strings.TrimSpace(typed)) }

// List gives the codes, sorted.
func (c CouponCodes) List() []string {
	if c == "" {
		return []string{}
	}
	return strings.Split(string(c), "\n")
}

// MarshalJSON writes a list.
func (c CouponCodes) MarshalJSON() ([]byte, error) { return json.Marshal(c.List()) }

// UnmarshalJSON reads a list, and drops its blanks and repeats.
func (c *CouponCodes) UnmarshalJSON(text []byte) error {
	var entries, codes []string
	if err := json.Unmarshal(text, &entries); err != nil {
		return err
	}
	for line := range strings.Lines(strings.Join(entries, "\n")) {
		if code := CouponCode(line); code != "" {
			codes = append(codes, code)
		}
	}
	slices.Sort(codes)
	*c = CouponCodes(strings.Join(slices.Compact(codes), "\n"))
	return nil
}

// OncePerPerson lists the coupons that are refused to whoever has used them, under any email.
func (s CouponSettings) OncePerPerson() []string { return s.OncePerPersonCodes.List() }

func (c CouponCodes) validate(field string) error {
	codes := c.List()
	if len(codes) > mostCouponCodes {
		return Invalid(field, "must have at most %d entries, not %d", mostCouponCodes, len(codes))
	}
	for _, code := range codes {
		if len([]rune(code)) > longestSettingText {
			return Invalid(field, "holds %.40q, which has over %d characters", code, longestSettingText)
		}
		if strings.Contains(code, "*") {
			return Invalid(field, "holds %.40q, but patterns are not understood: name each code", code)
		}
	}
	return nil
}
