package api

import (
	"context"
	"sync/atomic"
)

// Schema is what introspection says of the API's inputs and enums, by the name of the type.
type Schema map[string]Type

type Type struct {
	Name, Kind, Description string
	InputFields             []InputField
	EnumValues              []EnumValue
}

type InputField struct {
	Name, Description string
	Type              TypeRef
}

type EnumValue struct{ Name, Description string }

// TypeRef is a named type, perhaps inside a list and non-null marks.
type TypeRef struct {
	Kind, Name string
	OfType     *TypeRef
}

// Named returns the name of the innermost type.
func (r TypeRef) Named() string {
	if r.OfType != nil {
		return r.OfType.Named()
	}
	return r.Name
}

func (r TypeRef) IsList() bool { return r.Kind == "LIST" || r.OfType != nil && r.OfType.IsList() }

const introspection = `{ __schema { types {
	name kind description
	enumValues { name description }
	inputFields { name description type { kind name ofType { kind name ofType { kind name ofType { kind name } } } } }
} } }`

// The schema is compiled into the program, so it is asked for once.
var knownSchema atomic.Pointer[Schema]

func Introspect(ctx context.Context) (Schema, error) {
	if known := knownSchema.Load(); known != nil {
		return *known, nil
	}
	var answer struct {
		Schema struct{ Types []Type } `json:"__schema"`
	}
	if err := Do(ctx, introspection, &answer); err != nil {
		return nil, err
	}
	schema := Schema{}
	for _, t := range answer.Schema.Types {
		schema[t.Name] = t
	}
	knownSchema.Store(&schema)
	return schema, nil
}
