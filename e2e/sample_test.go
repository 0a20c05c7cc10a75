package e2e

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestSampleShopsGiveTheExpectedValues(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
			g := kit.Start(t, kit.SampleShop(t, storage), kind)
			g.Sync()
			kit.CheckSample(t, g.Client)
			g.Do(`{ status { orders customers rescoring malformedOrders import { phase percent } shop { storage currency timeZone } } }`).Get("status").Is(t,
				`{"orders": 333, "customers": 68, "rescoring": false, "malformedOrders": 0, "import": {"phase": "DONE", "percent": 100},
				"shop": {"storage": "`+string(storage)+`", "currency": "USD", "timeZone": "America/Chicago"}}`)
			kit.Contains(t, g.Do(`{ status { warnings } }`).String(), "No exchange rate is known for SEK, which leaves 5 of the orders")
		})
	})
}
