package checkout

import (
	"fmt"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// announce records the event that rules and webhooks hear of, and mails whoever gets the alerts on orders or, failing
// them, the reports.
func (g *Gate) announce(c *ledger.Change, attack watch.Attack) error {
	c.Record(models.EventCardTestingAttack, "", models.Event{Attack: &models.Attack{
		Subject:  models.Fingerprint(attack.NoticedAt),
		Scope:    models.ScopeShop,
		Declines: attack.Counts.Declines,
		Attempts: attack.Counts.Attempts,
		At:       time.UnixMilli(attack.NoticedAt),
		Until:    time.UnixMilli(attack.EndsAt()),
	}})
	settings := c.Scorer.Settings()
	to := settings.Screening.Recipients
	if len(to) == 0 {
		to = settings.Reports.Recipients
	}
	if len(to) == 0 {
		return nil
	}
	_, err := g.Notifier.ByMail(c, to, notify.Message{
		Headline: "Cards are being tested in your shop",
		Text:     g.describeAttack(attack, settings.Checkout.Enforce),
	})
	return err
}

func (g *Gate) describeAttack(attack watch.Attack, enforced bool) string {
	counts := attack.Counts
	lines := []string{fmt.Sprintf(
		"Of %d attempts to pay by shoppers who are new to the shop, %d were declined.",
		counts.Attempts, counts.Declines)}
	if len(attack.Signatures) == 0 {
		lines = append(lines,
			"Nothing sets them apart from real shoppers, so check too that the payment gateway is working.")
	}
	switch {
	case !enforced:
		lines = append(lines, "Nothing is being stopped, because the setting checkout.enforce is off.")
	case len(attack.Signatures) > 0:
		lines = append(lines, "Attempts with the same "+marksInWords(attack.Signatures)+
			" are refused, and other new shoppers' browsers get a challenge. This needs the WordPress plugin.")
	default:
		lines = append(lines, "New shoppers' browsers get a challenge. This needs the WordPress plugin.")
	}
	return strings.Join(append(lines,
		"This ends by itself, and there will be no other mail about it.",
		"Review the payments that went through: "+g.Notifier.PublicURL+"/card-testing",
	), "\n")
}

var kindWords = map[watch.Kind]string{
	watch.Goods: "basket", watch.Price: "low total", watch.Address: "address", watch.Phone: "phone",
	watch.Mailbox: "email", watch.IP: "IP address",
}

func marksInWords(marks watch.Signatures) string {
	var words []string
	for _, kind := range marks.Kinds() {
		words = append(words, kindWords[kind])
	}
	return strings.Join(words, " or ")
}
