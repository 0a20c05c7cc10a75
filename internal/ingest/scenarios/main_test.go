// Package scenarios_test checks what Goodfaith makes of a shop's rows, from the first import to the scores. It is apart
// from package ingest because that has internal tests, for which Go would compile the whole server a second time.
package scenarios_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

const (
	day = 24 * time.Hour
	pat = "pat@example.com"
	sam = "sam@example.com"
)

func TestMain(m *testing.M) { kit.Main(m) }
