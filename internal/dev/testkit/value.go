package testkit

import (
	"encoding/json"
	"strconv"
	"strings"
)

// Value is a piece of JSON.
type Value struct{ Raw any }

// Get follows a dotted path of names and positions. A name after a list is taken from each of its entries.
func (v Value) Get(path string) Value {
	if path == "" {
		return v
	}
	step, rest, _ := strings.Cut(path, ".")
	switch node := v.Raw.(type) {
	case map[string]any:
		return Value{node[step]}.Get(rest)
	case []any:
		if position, err := strconv.Atoi(step); err == nil {
			if position < len(node) {
				return Value{node[position]}.Get(rest)
			}
			return Value{}
		}
		picked := make([]any, len(node))
		for i, entry := range node {
			picked[i] = Value{entry}.Get(path).Raw
		}
		return Value{picked}
	}
	return Value{}
}

// IsNull reports whether the value is null or absent.
func (v Value) IsNull() bool { return v.Raw == nil }

// String gives a string as it is, and anything else as JSON.
func (v Value) String() string {
	if text, isString := v.Raw.(string); isString {
		return text
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(v.Raw)
	return strings.TrimSpace(text.String())
}

// Int gives a number, or -1 for anything else.
func (v Value) Int() int {
	if number, isNumber := v.Raw.(float64); isNumber {
		return int(number)
	}
	return -1
}

// True reports whether the value is true.
func (v Value) True() bool { return v.Raw == true }

// List gives a list's entries.
func (v Value) List() (entries []Value) {
	list, _ := v.Raw.([]any)
	for _, entry := range list {
		entries = append(entries, Value{entry})
	}
	return entries
}

// Strings gives each of a list's entries as a string.
func (v Value) Strings() (texts []string) {
	for _, entry := range v.List() {
		texts = append(texts, entry.String())
	}
	return texts
}

// Is checks that the value equals some JSON.
func (v Value) Is(t T, want string) {
	t.Helper()
	var wanted any
	Must(t, json.Unmarshal([]byte(want), &wanted))
	Equal(t, v.Raw, wanted)
}
