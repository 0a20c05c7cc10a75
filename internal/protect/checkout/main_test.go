package checkout_test

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestMain(m *testing.M) { kit.Main(m) }
