package form

import (
	"fmt"
	"math"
	"net/url"
	"strconv"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

// Encode returns the values that a browser would send for a form that shows some data of the API.
func (fields Fields) Encode(data map[string]any) url.Values {
	values := url.Values{}
	fields.encode(data, values)
	return values
}

func (fields Fields) encode(data map[string]any, into url.Values) {
	for _, field := range fields {
		switch value := data[field.Name]; field.Kind {
		case Group:
			group, _ := value.(map[string]any)
			field.Fields.encode(group, into)
		case Rows:
			rows, _ := value.([]any)
			for _, row := range rows {
				cells, _ := row.(map[string]any)
				for _, column := range field.Fields {
					into.Add(column.Path, strings.Join(texts(cells[column.Name]), ", "))
				}
			}
		case Choices:
			into[field.Path] = texts(value)
		default:
			into.Set(field.Path, strings.Join(texts(value), "\n"))
		}
	}
}

func texts(value any) (all []string) {
	switch value := value.(type) {
	case nil:
	case []any:
		for _, entry := range value {
			all = append(all, fmt.Sprint(entry))
		}
	default:
		all = append(all, fmt.Sprint(value))
	}
	return all
}

// Entries returns the entries of a list field, or the one value of any other.
func (f Field) Entries(values url.Values) []string {
	switch f.Kind {
	case Choices:
		return values[f.Path]
	case Lines:
		return split(values.Get(f.Path), "\n")
	case Toggle:
		return []string{fmt.Sprint(values.Get(f.Path) == "true")}
	}
	return []string{strings.TrimSpace(values.Get(f.Path))}
}

// Cells returns the rows of a Rows field, less those that were left blank.
func (f Field) Cells(values url.Values) (rows [][]string) {
	for i := range values[f.Fields[0].Path] {
		row := make([]string, len(f.Fields))
		for j, column := range f.Fields {
			if cells := values[column.Path]; i < len(cells) {
				row[j] = strings.TrimSpace(cells[i])
			}
		}
		if strings.Join(row, "") != "" {
			rows = append(rows, row)
		}
	}
	return rows
}

// Summary returns a field's value as one line for people to read.
func (f Field) Summary(values url.Values) string {
	entries := f.Entries(values)
	switch {
	case f.Kind == Toggle && entries[0] == "true":
		return "on"
	case f.Kind == Toggle:
		return "off"
	case f.Kind == Rows:
		entries = nil
		for _, row := range f.Cells(values) {
			entries = append(entries, strings.Join(row, " "))
		}
	}
	return strings.Join(entries, " · ")
}

func split(text, separator string) (parts []string) {
	for part := range strings.SplitSeq(text, separator) {
		if part = strings.TrimSpace(part); part != "" {
			parts = append(parts, part)
		}
	}
	return parts
}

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

// Patch returns the input that makes some changes and no others.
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

// Decode returns the value of a field that is no Group, as the API takes it.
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
