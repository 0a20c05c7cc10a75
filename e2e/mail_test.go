package e2e

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestARefusedRecipientCostsTheOthersNothing(t *testing.T) {
	t.Parallel()
	mails := kit.NewMailServer(t)
	mails.Refusals.Store("gone@example.com", 550)
	mails.Refusals.Store("full@example.com", 452)
	g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kit.SQLiteState, mails.Use)
	g.Sync()
	addRule(g.Client, "ORDER_PLACED", "true",
		`actions: [{email: {to: ["gone@example.com", "ann@example.com", "full@example.com"]}}]`)
	place(g, kit.Order(pat))
	g.Deliver()
	mails.Refusals.Delete("full@example.com")
	g.Clock.Advance(time.Minute)
	g.Deliver()

	var reached [][]string
	for _, mail := range mails.All() {
		reached = append(reached, mail.To)
		kit.Contains(t, mail.Body, pat)
	}
	kit.Equal(t, reached, [][]string{{"ann@example.com"}, {"full@example.com"}})
	g.Do(`{ deliveries { nodes { to status } } }`).Get("deliveries.nodes").Is(t, `[
		{"to": ["gone@example.com"], "status": "FAILED"},
		{"to": ["full@example.com"], "status": "DELIVERED"},
		{"to": ["ann@example.com"], "status": "DELIVERED"}]`)
	kit.Contains(t, g.Do(`{ status { warnings } }`).String(), "EMAIL was given up")
}
