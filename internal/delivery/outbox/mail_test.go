package outbox_test

import (
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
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
	g.AddRule("ORDER_PLACED", "true",
		`actions: [{email: {to: ["gone@example.com", "ann@example.com", "full@example.com"]}}]`)
	g.Place(kit.Order(pat))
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

func TestAMailIsGivenUpOnlyIfEveryRefusalIsFinal(t *testing.T) {
	t.Parallel()
	q, server := newQueue(t, kit.SQLiteState), kit.NewMailServer(t)
	q.handler = kit.Checked(outbox.NewMailer(server.URL, "goodfaith@example.com"))(t).Deliver
	server.Refusals.Store(sam, 550)
	both := email
	both.To = []string{pat, sam}
	for code, want := range map[int]models.JobStatus{499: models.JobPending, 500: models.JobFailed} {
		server.Refusals.Store(pat, code)
		kit.Equal(t, q.runAfter(0, q.add(both)).Status, want)
	}
	kit.Equal(t, len(server.All()), 0)
}

func TestAMailKeepsItsIDAndDateWhenItIsReplayed(t *testing.T) {
	t.Parallel()
	q, server := newQueue(t, kit.SQLiteState), kit.NewMailServer(t)
	q.handler = kit.Checked(outbox.NewMailer("", ""))(t).Deliver
	job := q.runAfter(0, q.add(email))
	kit.Equal(t, job.Status, models.JobFailed)
	kit.Contains(t, job.Attempts[0].Detail, "GOODFAITH_SMTP_URL")

	q.handler = kit.Checked(outbox.NewMailer(server.URL, "goodfaith@example.com"))(t).Deliver
	kit.Equal(t, q.replay(job.ID), "OK")
	q.runAfter(time.Hour, job.ID)
	header := server.Await(t, 1)[0].Header
	kit.Contains(t, header.Get("Message-Id"), job.MessageID)
	kit.Equal(t, kit.Checked(header.Date())(t), kit.SampleTime)
}
