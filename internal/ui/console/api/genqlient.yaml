schema: whole-schema.graphql # see generate.sh
operations: queries/*.graphql
generated: generated.go
package: api
optional: pointer
client_getter: github.com/goodfaith-dev/goodfaith/internal/ui/console/api.clientOf
bindings:
  Time:
    type: time.Time
  Decimal:
    type: github.com/shopspring/decimal.Decimal
  # The settings form is built from the schema at run time.
  SettingsInput:
    type: map[string]interface{}
  # A struct would send null for the other actions, which @oneOf refuses.
  ActionInput:
    type: map[string]interface{}
  JSON:
    type: encoding/json.RawMessage
