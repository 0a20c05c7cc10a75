// Package form turns an input type of the API into the fields of an HTML form, and a filled-in form back into input.
// A field that is added to the schema therefore appears in the console by itself.
package form

import (
	"iter"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

// Kind is the control that a field needs.
type Kind int

// The kinds of field.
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

// Fields are the fields of one input type.
type Fields []Field

// Of gives the fields of an input type. Their paths begin with the prefix.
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
		if names[i] = field.Name; len(field.Fields) > 0 {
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
