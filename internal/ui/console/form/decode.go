package form

import (
	"math"
	"net/url"
	"strconv"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

// Change is a field whose value is not the one that its form was opened with.
type Change struct {
	Field
	Before, After string
}

// SavedName names the hidden input that holds the Summary of a field's saved value.
func (f Field) SavedName() string { return "saved:" + f.Path }

// Changes finds what was edited in a form.
func (fields Fields) Changes(values url.Values) (changes []Change) {
	for field := range fields.Leaves() {
		before, after := values.Get(field.SavedName()), field.Summary(values)
		if values.Has(field.SavedName()) && before != after {
			changes = append(changes, Change{field, before, after})
		}
	}
	return changes
}

// Patch gives the input that makes some changes and no others.
func Patch(changes []Change, values url.Values) (map[string]any, error) {
	patch := map[string]any{}
	for _, change := range changes {
		value, err := change.Decode(values)
		if err != nil {
			return nil, err
		}
		group, steps := patch, strings.Split(change.Path, ".")
		for _, step := range steps[:len(steps)-1] {
			inner, exists := group[step].(map[string]any)
			if !exists {
				inner = map[string]any{}
				group[step] = inner
			}
			group = inner
		}
		group[change.Name] = value
	}
	return patch, nil
}

// Decode gives the value of a field that is no Group, as the API takes it.
func (f Field) Decode(values url.Values) (any, error) {
	if f.Kind != Rows {
		return f.convert(f.Entries(values))
	}
	rows := []any{}
	for _, cells := range f.Cells(values) {
		row := map[string]any{}
		for i, column := range f.Fields {
			entries := cells[i : i+1]
			if column.List {
				entries = split(cells[i], ",")
			}
			var err error
			if row[column.Name], err = column.convert(entries); err != nil {
				return nil, err
			}
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func (f Field) convert(entries []string) (any, error) {
	list := make([]any, len(entries))
	for i, entry := range entries {
		var err error
		if list[i], err = f.scalar(entry); err != nil {
			return nil, err
		}
	}
	if f.List {
		return list, nil
	}
	return list[0], nil
}

func (f Field) scalar(text string) (any, error) {
	switch f.Type {
	case "Boolean":
		return text == "true", nil
	case "Int":
		number, err := strconv.ParseInt(text, 10, 32)
		if err != nil {
			return nil, api.Invalid(f.Path, "%s must be a whole number", Title(f.Path))
		}
		return number, nil
	case "Float", "Decimal":
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return nil, api.Invalid(f.Path, "%s must be a number", Title(f.Path))
		}
		if f.Type == "Float" {
			return number, nil
		}
	}
	return text, nil
}
