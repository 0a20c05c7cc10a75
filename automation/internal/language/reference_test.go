package language

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
)

//go:generate go test -run TestTheReferenceIsCurrent -update

var update = flag.Bool("update", false, "rewrite the docs' reference")

func TestTheReferenceIsCurrent(t *testing.T) {
	const path = "../../../docs/rule-fields.md"
	if *update {
		if err := os.WriteFile(path, []byte(reference()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if page, err := os.ReadFile(path); err != nil || string(page) != reference() {
		t.Errorf("%s is out of date (%v): run make generate", path, err)
	}
}

// reference writes the docs' page on triggers and fields.
func reference() string {
	var page strings.Builder
	page.WriteString("# Triggers and fields\n\n<!-- Generated from automation/env.go and triggers.go by `make generate`. -->\n\n")
	page.WriteString("| Trigger | When | Has `order` |\n|---|---|---|\n")
	for _, t := range triggers {
		fmt.Fprintf(&page, "| %s | %s | %s |\n", t.Trigger, t.Description, map[bool]string{true: "yes"}[t.HasOrder])
	}
	lastGroup := ""
	for _, field := range allFields() {
		if group, _, _ := strings.Cut(field.Name, "."); group != lastGroup {
			lastGroup = group
			fmt.Fprintf(&page, "\n## %s\n\n| Field | Type | Meaning |\n|---|---|---|\n", group)
		}
		meaning := field.Description
		if len(field.Values) > 0 && len(field.Values) < 10 {
			meaning += " Values: " + strings.Join(field.Values, ", ") + "."
		}
		if len(field.on) > 0 {
			meaning += " On " + strings.Join(field.on, ", ") + "."
		}
		fmt.Fprintf(&page, "| `%s` | %s | %s |\n", field.Name, field.Type, meaning)
	}
	page.WriteString("\n## Functions\n\n`" + strings.Join(builtins, "`, `") + "`\n")
	return page.String()
}
