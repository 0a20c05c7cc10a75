package api

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

// MarshalTime writes the zero time as null.
func MarshalTime(at time.Time) graphql.Marshaler {
	if at.IsZero() {
		return graphql.Null
	}
	return graphql.MarshalString(at.UTC().Format(time.RFC3339))
}

func UnmarshalTime(value any) (time.Time, error) {
	text, _ := value.(string)
	at, err := time.Parse(time.RFC3339, text)
	if err != nil {
		return at, fmt.Errorf("%.40q is not a time such as 2026-12-01T09:30:00Z", fmt.Sprint(value))
	}
	return at.UTC(), nil
}

// MarshalDecimal writes at least two places.
func MarshalDecimal(amount decimal.Decimal) graphql.Marshaler {
	text := amount.String()
	if _, places, _ := strings.Cut(text, "."); len(places) < 2 {
		text = amount.StringFixed(2)
	}
	return graphql.MarshalString(text)
}

// An exponent is not taken, since arithmetic on 1e999999999 would never end.
var decimalPattern = regexp.MustCompile(`^-?\d{1,20}(\.\d{1,20})?$`)

// UnmarshalDecimal reads a string, and a JSON number too.
func UnmarshalDecimal(value any) (decimal.Decimal, error) {
	text := fmt.Sprint(value)
	if number, isFloat := value.(float64); isFloat {
		text = strconv.FormatFloat(number, 'f', -1, 64)
	}
	if !decimalPattern.MatchString(text) {
		return decimal.Zero, fmt.Errorf(`%.40q is not a decimal such as "1240.50"`, text)
	}
	return decimal.NewFromString(text)
}

// MarshalNumberID writes an id that is a number, and 0 as null.
func MarshalNumberID(id int64) graphql.Marshaler {
	if id == 0 {
		return graphql.Null
	}
	return graphql.MarshalString(strconv.FormatInt(id, 10))
}

// UnmarshalNumberID is never called, but gqlgen requires it. Arguments arrive as strings, for parseNumber.
func UnmarshalNumberID(value any) (int64, error) { return parseNumber("id", fmt.Sprint(value)) }

func parseNumber(field, id string) (int64, error) {
	number, err := strconv.ParseInt(strings.TrimPrefix(strings.TrimSpace(id), "#"), 10, 64)
	if err != nil {
		return 0, models.Invalid(field, "must be a number such as 1234, not %.40q", id)
	}
	return number, nil
}

func parseNumbers(field string, ids []string) (numbers []int64, err error) {
	numbers = make([]int64, len(ids))
	for i, id := range ids {
		if numbers[i], err = parseNumber(field, id); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

// optionalNumber is parseNumber for an id that may be left out.
func optionalNumber(field string, id *string) (*int64, error) {
	if id == nil {
		return nil, nil
	}
	number, err := parseNumber(field, *id)
	return &number, err
}

// MarshalJSON writes an object, and nil as null.
func MarshalJSON(object map[string]any) graphql.Marshaler { return graphql.MarshalMap(object) }

// UnmarshalJSON is never called, but gqlgen requires it. No argument has this type.
func UnmarshalJSON(value any) (map[string]any, error) { return graphql.UnmarshalMap(value) }
