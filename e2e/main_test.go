// Package e2e tests Goodfaith from outside: a shop's tables go in, and GraphQL comes out.
package e2e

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
