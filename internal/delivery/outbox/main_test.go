package outbox_test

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

// trusted is among this process's system roots.
var trusted *kit.Authority

func TestMain(m *testing.M) {
	var err error
	if trusted, err = kit.NewAuthority("Trusted"); err == nil {
		err = trusted.Trust()
	}
	if err != nil {
		panic(err)
	}
	kit.Main(m)
}
