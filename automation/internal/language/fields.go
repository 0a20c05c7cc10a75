package language

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/agnivade/levenshtein"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Field is something that a condition can refer to.
type Field struct {
	Name        string // such as customer.score
	Type        string // int, number, bool, string or list of strings
	Description string
	Values      []string // the usual or only values of a string, or of a list's entries

	on              []string
	lowest, highest float64
	open            bool // other values than Values can occur
	spelling        string
	counted         bool // it is one of countsEnv
	index           []int
}

var valueSets = map[string][]string{
	"segments": {"VIP", "TRUSTED", "NORMAL", "CAUTION", "RISK", "CRITICAL"},
	"signals":  engine.SignalCodes(),
	"tiers":    {"STANDARD", "ELEVATED", "HIGH", "SERIAL_RETURNER"},
	"causes":   {"ORDER", "REFUND", "DISPUTE", "LINKED_ACCOUNT", "DEVICE", "TIME", "ALLOWLIST", "RECALCULATION"},
	"statuses": {"pending", "processing", "on-hold", "completed", "cancelled", "refunded", "failed"},
	"outcomes": {"WON", "LOST"},
	"alerts": {
		"RETURN_RISK", "NEW_ACCOUNT_HIGH_VALUE", "VALUE_SPIKE", "BRACKETING", "VELOCITY", "BLOCKED_CUSTOMER",
		"BLOCKED_VALUE", "PLACED_DURING_FREEZE",
	},
	"kinds":    {"SHIPPING_ADDRESS", "BILLING_ADDRESS", "PHONE", "PAYMENT", "EMAIL_ALIAS", "IP", "DEVICE", "ACCOUNT"},
	"concerns": Texts(models.ConcernCodes()),
	"meanings": {"UNPAID", "PAID", "SENT", "RETURNED", "REFUSED", "CANCELLED"},
	"scopes":   {"DEVICE", "IP", "SHOP"},

	"returnActions": {"REFUND_AT_ONCE", "INSPECT_FIRST", "REVIEW"},

	"origins":         {"SHOPPER", "STAFF", "TILL", "API", "IMPORT", "SUBSCRIPTION", "MARKETPLACE"},
	"risks":           {Unknown, "NORMAL", "ELEVATED", "HIGHEST"},
	"addressChecks":   {Unknown, "PASS", "PARTIAL", "FAIL"},
	"codeChecks":      {Unknown, "PASS", "FAIL"},
	"authentications": {Unknown, "AUTHENTICATED", "ATTEMPTED", "FAILED"},
}

var typeNames = map[reflect.Kind]string{
	reflect.Int: "int", reflect.Float64: "number", reflect.Bool: "bool", reflect.String: "string",
	reflect.Slice: "list of strings",
}

var allFields = sync.OnceValue(func() (fields []Field) {
	bound := func(text string, missing float64) float64 {
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			return value
		}
		return missing
	}
	for group := range reflect.TypeFor[Env]().Fields() {
		if group.Type.Kind() != reflect.Struct {
			continue
		}
		inGroup := strings.NewReplacer("{for}", group.Tag.Get("for"), "{emails}", group.Tag.Get("emails"))
		for _, member := range reflect.VisibleFields(group.Type) {
			if member.Anonymous {
				continue
			}
			_, counted := reflect.TypeFor[CountsEnv]().FieldByName(member.Name)
			low, high, _ := strings.Cut(member.Tag.Get("range"), ",")
			fields = append(fields, Field{
				Name: group.Tag.Get("expr") + "." + member.Tag.Get("expr"), Type: typeNames[member.Type.Kind()],
				Description: inGroup.Replace(member.Tag.Get("doc")), counted: counted,
				Values: valueSets[member.Tag.Get("values")], open: member.Tag.Get("values") == "statuses",
				on:     strings.Fields(member.Tag.Get("on")),
				lowest: bound(low, math.Inf(-1)), highest: bound(high, math.Inf(1)),
				index:    slices.Concat(group.Index, member.Index),
				spelling: member.Tag.Get("spelling"),
			})
		}
	}
	return fields
})

func fieldNamed(name string) (Field, bool) {
	if i := slices.IndexFunc(allFields(), func(f Field) bool { return f.Name == name }); i >= 0 {
		return allFields()[i], true
	}
	return Field{}, false
}

func (t Trigger) has(field Field) bool {
	switch group, _, _ := strings.Cut(field.Name, "."); group {
	case "customer":
		return t.HasCustomer
	case "order", "address", "phone", "ip":
		return t.HasOrder
	}
	return slices.Contains(field.on, string(t.Trigger))
}

// Fields lists what a condition on this trigger can refer to, apart from the named lists.
func (t Trigger) Fields() []Field {
	return slices.DeleteFunc(slices.Clone(allFields()), func(field Field) bool { return !t.has(field) })
}

// closest gives the candidate that a misspelt word was most likely meant to be, or "".
func closest(word string, candidates []string) string {
	best, shortest := "", max(len(word)*2/5, 2)+1
	for _, candidate := range candidates {
		if distance := levenshtein.ComputeDistance(strings.ToLower(word),
			strings.ToLower(candidate)); distance < shortest {
			best, shortest = candidate, distance
		}
	}
	return best
}

func Texts[T ~string](values []T) (all []string) {
	for _, value := range values {
		all = append(all, string(value))
	}
	return all
}

// Needs is what a condition looks at that takes a query of its own.
type Needs uint8

const (
	NeedsCounts  Needs = 1 << iota
	NeedsMatches       // whom a checkout's details match
	NeedsCatalogue
	NeedsForecast
	// NeedsOrder takes no query, but is not known before the checkout is sent.
	NeedsOrder
)

var needsOfField = map[string]Needs{
	"customer.linkedAccounts": NeedsMatches, "customer.linkedHighRisk": NeedsMatches,
	"customer.linkedBlocked": NeedsMatches, "customer.concerns": NeedsMatches,
	"customer.score": NeedsMatches, "customer.segment": NeedsMatches, "customer.signals": NeedsMatches,

	"order.categories": NeedsCatalogue, "order.multiVariant": NeedsCatalogue, "order.skus": NeedsCatalogue,

	"order.returnForecast":        NeedsForecast | NeedsCatalogue,
	"order.returnForecastValue":   NeedsForecast | NeedsCatalogue,
	"order.returnForecastLearned": NeedsForecast,
}

func needsOf(paths map[string]bool) (all Needs) {
	for path := range paths {
		all |= needsOfField[path]
		field, isField := fieldNamed(path)
		if field.counted {
			all |= NeedsCounts
		}
		if isField && (field.counted || !strings.HasPrefix(path, "customer.")) {
			all |= NeedsOrder
		}
	}
	return all
}
