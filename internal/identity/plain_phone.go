package identity

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/nyaruka/phonenumbers"
)

// dialPlan is the library's own data on how a country's numbers are written.
type dialPlan struct {
	code                 int32
	abroad, trunk, valid *regexp.Regexp // the first two match the prefixes for calls abroad and at home
	trunkIsPlain         bool           // the trunk prefix is only ever cut off, not rewritten
}

var dialPlans = sync.OnceValue(func() map[string]func() dialPlan {
	plans := map[string]func() dialPlan{}
	collection, _ := phonenumbers.MetadataCollection() // without it, the library reads every number
	for _, country := range collection.GetMetadata() {
		plans[country.GetId()] = sync.OnceValue(func() dialPlan {
			return dialPlan{
				code:         country.GetCountryCode(),
				abroad:       regexp.MustCompile("^(?:" + country.GetInternationalPrefix() + ")"),
				trunk:        regexp.MustCompile("^(?:" + country.GetNationalPrefixForParsing() + ")"),
				valid:        regexp.MustCompile("^(?:" + country.GetGeneralDesc().GetNationalNumberPattern() + ")$"),
				trunkIsPlain: country.GetNationalPrefixTransformRule() == "",
			}
		})
	}
	return plans
})

// parsePlainPhone reads a national number that has only digits and separators, as most have, in a tenth of the time
// that the library takes. It gives nil wherever the library might read the number otherwise.
func parsePlainPhone(number, country string) *phonenumbers.PhoneNumber {
	planOf := dialPlans()[country]
	if planOf == nil || len(country) != 2 || len(number) > 25 || strings.Trim(number, "0123456789 ()-.") != "" {
		return nil
	}
	plan := planOf()
	digits := strings.Map(func(r rune) rune {
		if r < '0' {
			return -1
		}
		return r
	}, number)
	if len(digits) < 7 || len(digits) > 15 || strings.HasPrefix(digits, strconv.Itoa(int(plan.code))) || plan.abroad.MatchString(digits) {
		return nil
	}
	if prefix := plan.trunk.FindString(digits); prefix != "" {
		if digits = digits[len(prefix):]; !plan.trunkIsPlain || !plan.valid.MatchString(digits) {
			return nil
		}
	}
	national, err := strconv.ParseUint(digits, 10, 64)
	if err != nil || digits[0] == '0' || len(digits) < 7 {
		return nil
	}
	parsed := &phonenumbers.PhoneNumber{CountryCode: &plan.code, NationalNumber: &national}
	if phonenumbers.IsPossibleNumberWithReason(parsed) != phonenumbers.IS_POSSIBLE {
		return nil
	}
	return parsed
}
