package overrides_test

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
