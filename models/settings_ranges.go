package models

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/shopspring/decimal"
)

const longestSettingText = 200

// checkRanges walks a settings value and holds every number and list to its range tag.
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
