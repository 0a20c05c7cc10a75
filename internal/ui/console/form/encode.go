package form

import (
	"fmt"
	"net/url"
	"strings"
)

// Encode gives the values that a browser would send for a form that shows some data of the API.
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

// Entries gives the entries of a list field, or the one value of any other.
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

// Cells gives the rows of a Rows field, less those that were left blank.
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

// Summary gives a field's value as one line for people to read.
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
