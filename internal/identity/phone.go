package identity

import (
	"strconv"
	"strings"
	"sync"

	"github.com/nyaruka/phonenumbers"
)

const phoneCacheSize = 100_000

// phoneCache spares the parser, which costs more than all else that is done to an order.
type phoneCache struct {
	mu      sync.Mutex
	numbers map[string]string
}

func (c *phoneCache) e164(number, country string) string {
	if number == "" {
		return ""
	}
	key := country + " " + number
	c.mu.Lock()
	parsed, known := c.numbers[key]
	c.mu.Unlock()
	if known {
		return parsed
	}
	parsed = parsePhone(number, country)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.numbers == nil || len(c.numbers) >= phoneCacheSize {
		c.numbers = map[string]string{}
	}
	c.numbers[key] = parsed
	return parsed
}

func parsePhone(number, country string) string {
	parsed, err := phonenumbers.Parse(number, strings.ToUpper(country))
	if err != nil || !phonenumbers.IsPossibleNumber(parsed) {
		return ""
	}
	// One digit over and over is how people fill in a field that they would rather leave empty.
	if digits := strconv.FormatUint(parsed.GetNationalNumber(), 10); strings.Trim(digits, digits[:1]) == "" {
		return ""
	}
	return phonenumbers.Format(parsed, phonenumbers.E164)
}
