// Package form turns an input type of the API into the fields of an HTML form, and a filled-in form back into input.
// A field that is added to the schema therefore appears in the console by itself.
package form

import (
	"iter"
	"regexp"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

// Kind is the control that a field needs.
type Kind int

const (
	Text    Kind = iota
	Number       // an Int, a Float or a Decimal
	Toggle       // a Boolean
	Choice       // an enum
	Choices      // a list of an enum
	Lines        // a list of scalars
	Rows         // a list of objects
	Group        // an object
)

// Field is one input of a form, or a group of them.
type Field struct {
	Name     string // in its parent
	Path     string // from the top, with dots; it names the control
	Label    string
	Help     string
	Kind     Kind
	Type     string
	List     bool
	Required bool
	Options  []api.EnumValue
	Fields   Fields // of a Group, or of each of the Rows
}

type Fields []Field

// Of returns the fields of an input type. Their paths begin with the prefix.
func Of(schema api.Schema, typeName, prefix string) (fields Fields) {
	for _, input := range schema[typeName].InputFields {
		named := schema[input.Type.Named()]
		field := Field{
			Name: input.Name, Path: prefix + input.Name, Label: Label(input.Name), Help: input.Description,
			Kind: kindOf(named, input.Type.IsList()), Type: named.Name, List: input.Type.IsList(),
			Required: input.Type.Kind == "NON_NULL", Options: named.EnumValues,
		}
		field.Fields = Of(schema, named.Name, field.Path+".")
		fields = append(fields, field)
	}
	return fields
}

func kindOf(named api.Type, list bool) Kind {
	switch {
	case named.Kind == "INPUT_OBJECT" && list:
		return Rows
	case named.Kind == "INPUT_OBJECT":
		return Group
	case named.Kind == "ENUM" && list:
		return Choices
	case named.Kind == "ENUM":
		return Choice
	case list:
		return Lines
	case named.Name == "Boolean":
		return Toggle
	case named.Name == "Int" || named.Name == "Float" || named.Name == "Decimal":
		return Number
	}
	return Text
}

// Selection is the GraphQL selection that reads these fields from the matching output type.
func (fields Fields) Selection() string {
	names := make([]string, len(fields))
	for i, field := range fields {
		names[i] = field.Name
		if len(field.Fields) > 0 {
			names[i] += field.Fields.Selection()
		}
	}
	return "{" + strings.Join(names, " ") + "}"
}

// Leaves goes through the fields that hold a value, those in groups too.
func (fields Fields) Leaves() iter.Seq[Field] {
	return func(yield func(Field) bool) { fields.walk(yield) }
}

func (fields Fields) walk(yield func(Field) bool) bool {
	for _, field := range fields {
		if field.Kind == Group && !field.Fields.walk(yield) || field.Kind != Group && !yield(field) {
			return false
		}
	}
	return true
}

var wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])`)

var spellings = map[string]string{
	"vip": "VIP", "ip": "IP", "id": "ID", "url": "URL", "api": "API", "hpos": "HPOS", "min": "minimum",
	"max": "maximum", "woopayments": "WooPayments", "paypal": "PayPal",
}

// Label makes words of a name in the schema: "highRate" and "HIGH_RATE" both give "High rate".
func Label(name string) string {
	words := strings.FieldsFunc(strings.ToLower(wordStart.ReplaceAllString(name, "$1 $2")), func(r rune) bool {
		return r == ' ' || r == '_' || r == '-'
	})
	for i, word := range words {
		if spelling, special := spellings[word]; special {
			words[i] = spelling
		}
	}
	label := []rune(strings.Join(words, " "))
	if len(label) == 0 {
		return ""
	}
	return strings.ToUpper(string(label[0])) + string(label[1:])
}

// Title names a field together with its groups: "Returns › High rate".
func Title(path string) string {
	steps := strings.Split(path, ".")
	for i, step := range steps {
		steps[i] = Label(step)
	}
	return strings.Join(steps, " › ")
}

// Unit is what a number counts, as far as its name and type tell. Money is in the given currency.
func (f Field) Unit(currency string) string {
	switch name := strings.ToLower(f.Path); {
	case f.Type == "Decimal":
		return currency
	case strings.Contains(name, "percent"), strings.HasSuffix(name, "rate"), strings.HasSuffix(name, "ratio"):
		return "%"
	}
	return ""
}
