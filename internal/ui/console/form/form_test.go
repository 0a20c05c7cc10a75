package form_test

import (
	"maps"
	"net/url"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/form"
)

func one(name, typeName string) api.InputField {
	return api.InputField{Name: name, Type: api.TypeRef{Name: typeName}}
}

func many(name, typeName string) api.InputField {
	return api.InputField{Name: name, Type: api.TypeRef{Kind: "LIST", OfType: &api.TypeRef{Name: typeName}}}
}

func settings() form.Fields {
	schema := api.Schema{
		"Top":     {Kind: "INPUT_OBJECT", InputFields: []api.InputField{one("on", "Boolean"), one("group", "Group"), many("rows", "Row")}},
		"Group":   {Name: "Group", Kind: "INPUT_OBJECT", InputFields: []api.InputField{one("highRate", "Float"), many("words", "String"), many("colours", "Colour")}},
		"Row":     {Name: "Row", Kind: "INPUT_OBJECT", InputFields: []api.InputField{one("size", "Int"), many("names", "String")}},
		"Colour":  {Name: "Colour", Kind: "ENUM"},
		"Boolean": {Name: "Boolean"}, "Float": {Name: "Float"}, "Int": {Name: "Int"}, "String": {Name: "String"},
	}
	return form.Of(schema, "Top", "")
}

// opened gives what a browser sends for a form that was not touched.
func opened(fields form.Fields) url.Values {
	values := fields.Encode(map[string]any{
		"on":    true,
		"group": map[string]any{"highRate": 40, "words": []any{"a", "b, c"}, "colours": []any{"RED"}},
		"rows":  []any{map[string]any{"size": 1, "names": []any{"x", "y"}}},
	})
	for field := range fields.Leaves() {
		values.Set(field.SavedName(), field.Summary(values))
	}
	return values
}

func TestOnlyEditedFieldsAreSent(t *testing.T) {
	type patch = map[string]any
	for name, test := range map[string]struct {
		edits url.Values
		want  patch
	}{
		"nothing":                {nil, patch{}},
		"only white space":       {url.Values{"group.words": {" a\r\n\r\nb, c\r\n"}}, patch{}},
		"a box that is unticked": {url.Values{"on": nil, "group.colours": nil}, patch{"on": false, "group": patch{"colours": []any{}}}},
		"a number":               {url.Values{"group.highRate": {"42.5"}}, patch{"group": patch{"highRate": 42.5}}},
		"the last row removed":   {url.Values{"rows.size": nil, "rows.names": nil}, patch{"rows": []any{}}},
		"a row and a blank one":  {url.Values{"rows.size": {"2", ""}, "rows.names": {"p,q", ""}}, patch{"rows": []any{patch{"size": int64(2), "names": []any{"p", "q"}}}}},
	} {
		t.Run(name, func(t *testing.T) {
			values := opened(settings())
			maps.Copy(values, test.edits)
			got, err := form.Patch(settings().Changes(values), values)
			kit.Must(t, err)
			kit.Equal(t, got, test.want)
		})
	}
}

func TestABadNumberNamesItsField(t *testing.T) {
	for _, text := range []string{"", "many", "NaN", "1e999"} {
		values := opened(settings())
		values.Set("group.highRate", text)
		_, err := form.Patch(settings().Changes(values), values)
		kit.Equal(t, err, api.Invalid("group.highRate", "Group › High rate must be a number"))
	}
}

func TestLabels(t *testing.T) {
	for name, want := range map[string]string{"commonIpAbove": "Common IP above", "SERIAL_RETURNER": "Serial returner", "on-hold": "On hold", "VIP": "VIP", "": ""} {
		kit.Equal(t, form.Label(name), want)
	}
}
