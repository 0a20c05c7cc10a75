package graph_test

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

const (
	pat = "pat@example.com"
	sam = "sam@example.com"
)

func TestMain(m *testing.M) { kit.Main(m) }
