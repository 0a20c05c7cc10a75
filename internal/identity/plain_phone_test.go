package identity

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nyaruka/phonenumbers"
)

func TestAPlainPhoneIsReadAsTheLibraryReadsIt(t *testing.T) {
	random, read := rand.New(rand.NewPCG(1, 1)), map[string]int{}
	for _, country := range slices.Sorted(maps.Keys(phonenumbers.GetSupportedRegions())) {
		for i := range 30 {
			example := phonenumbers.GetExampleNumberForType(country, phonenumbers.PhoneNumberType(i%2))
			if example == nil {
				continue
			}
			number := []byte(phonenumbers.Format(example, phonenumbers.NATIONAL))
			for range random.IntN(4) {
				const typed = "000111234567899 ()-.x+"
				at := random.IntN(len(number)) * random.IntN(2) // prefixes matter most
				number = slices.Replace(number, at, at+random.IntN(2), typed[random.IntN(len(typed))])
			}
			plain := parsePlainPhone(string(number), country)
			if plain == nil {
				continue
			}
			read[country]++
			parsed, err := phonenumbers.Parse(string(number), country)
			if got := phonenumbers.Format(plain, phonenumbers.E164); err != nil || got != phonenumbers.Format(parsed, phonenumbers.E164) {
				t.Errorf("%s in %s: got %s, and the library %v (%v)", number, country, got, parsed, err)
			}
		}
	}
	for _, country := range strings.Fields("US CA GB DE FR SE AU") {
		if read[country] < 5 {
			t.Errorf("only %d numbers in %s were read", read[country], country)
		}
	}
}
