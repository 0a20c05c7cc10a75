package auth_test

import (
	"strings"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
)

func TestAPersonIsNamedByLoginAndPrintably(t *testing.T) {
	for header, want := range map[string]string{
		"id=7&role=VIEWER&login=sam&name=Zo%C3%AB+%26+Co":             "Zoë & Co (sam)",
		"id=7&role=VIEWER&login=sam&name=sam":                         "sam",
		"id=7&role=VIEWER&login=sam":                                  "sam",
		"id=7&role=VIEWER&login=sam&name=a%0Ab%E2%80%AE%00":           "ab (sam)",
		"id=7&role=VIEWER&login=sam&name=" + strings.Repeat("n", 999): strings.Repeat("n", 40) + " (sam)",
	} {
		person, err := auth.ParsePerson(header)
		if err != nil || person.Name != want || person.ID != "wordpress:7" || !auth.IsPerson(person) {
			t.Errorf("%.60s gives %+v, %v", header, person, err)
		}
	}
}

func TestAPersonNeedsAnIDALoginAndARoleThatReads(t *testing.T) {
	for _, header := range []string{
		"", "id=0&login=sam&role=ADMIN", "id=-1&login=sam&role=ADMIN", "id=7&role=ADMIN", "id=7&login=sam",
		"id=7&login=sam&role=CHECKOUT", "id=7&login=sam&role=subscriber", "id=7&login=sam&role=ADMIN&name=%",
	} {
		if person, err := auth.ParsePerson(header); err == nil {
			t.Errorf("%q gives %+v", header, person)
		}
	}
}
