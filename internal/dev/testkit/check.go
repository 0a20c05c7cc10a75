package testkit

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/goodfaith-dev/goodfaith/models"
)

// T is the part of a test that the checks need. A property test's T has it too.
type T interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// Must ends the test on an error.
func Must(t T, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// Equal reports how two values differ. An empty list equals a nil one.
func Equal[V any](t T, got, want V) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

// Contains reports each part that a text lacks.
func Contains(t T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

// Lacks reports each part that a text has.
func Lacks(t T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q is in:\n%s", part, text)
		}
	}
}

// Lacking skips a test for want of something that is not installed, or fails it where GOODFAITH_TEST_STRICT is set.
func Lacking(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("GOODFAITH_TEST_STRICT") != "" {
		t.Fatal(what)
	}
	t.Skip(what)
}

// Checked takes a call's value and error, and returns a function that ends a test on that error or returns the value:
//
//	holds := Checked(view.Holds(filter, 0, 10))(t)
func Checked[V any](value V, err error) func(T) V {
	return func(t T) V {
		t.Helper()
		Must(t, err)
		return value
	}
}

// Outcome describes an error for a comparison: "OK" for nil, the code of an error for users, or else the error's text.
func Outcome(err error) string {
	if err == nil {
		return "OK"
	}
	if refusal, ok := errors.AsType[*models.Error](err); ok {
		return string(refusal.Code)
	}
	return err.Error()
}

// Limit checks that try succeeds at a limit, and fails with a code just above that limit.
func Limit(t T, what string, limit int, code models.ErrorCode, try func(size int) error) {
	t.Helper()
	if err := try(limit); err != nil {
		t.Errorf("%s: %d is refused: %v", what, limit, err)
	}
	if got := Outcome(try(limit + 1)); got != string(code) {
		t.Errorf("%s: %d gives %s, want %s", what, limit+1, got, code)
	}
}

// Numbered fills a format such as "tag%d" with each number below count.
func Numbered(format string, count int) []string {
	texts := make([]string, count)
	for i := range texts {
		texts[i] = fmt.Sprintf(format, i)
	}
	return texts
}
