package demo

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

var merchant = models.Actor{Name: "demo"}

// Review takes the decisions that the shop's merchant would have taken by now. Call it after the first import.
func (s *Shop) Review(ctx context.Context, a *app.App) error {
	tester, leader := s.story.cardTester, []string{a.Hasher.CustomerID(s.story.ringleader.Email)}
	for range 3 { // a lockout to look at
		if _, err := a.Gate.Decline(ctx, checkout.Shopper{IP: tester.IP, UserAgent: tester.UserAgent}); err != nil {
			return err
		}
	}
	err := a.Ledger.Update(ctx, func(c *ledger.Change) error {
		if _, err := c.UpdateSettings(settings(a), merchant); err != nil {
			return err
		}
		if err := installRules(c); err != nil {
			return err
		}
		if err := c.SetTainted(a.Hasher.Device(tester.IP, tester.UserAgent), true, merchant, "Twelve declined cards in under two minutes"); err != nil {
			return err
		}
		also := []models.BlockKind{models.BlockPhone, models.BlockPayment}
		if err := c.BlockCustomers(leader, also, merchant, "Runs a coupon ring from Foundry Street"); err != nil {
			return err
		}
		if err := c.SetTagged(leader, []string{"coupon ring"}, true, merchant); err != nil {
			return err
		}
		return c.AddNote(leader, "Three returns marked faulty; the warehouse found nothing wrong with any of them.", merchant)
	})
	if err != nil {
		return err
	}
	return s.returnUnderANewEmail(ctx, a)
}

// settings confirm how the shop was understood, and limit its welcome coupon.
func settings(a *app.App) map[string]any {
	return map[string]any{
		"understanding": map[string]any{
			"statuses":             []models.StatusMeaning{{Status: "refused", Meaning: models.MeaningRefused}},
			"placeholderCustomers": []string{a.Hasher.CustomerID(tillEmail)},
		},
		"coupons": map[string]any{"oncePerPerson": []string{"welcome15"}},
	}
}

// returnUnderANewEmail gives the rules at checkout something to refuse.
func (s *Shop) returnUnderANewEmail(ctx context.Context, a *app.App) error {
	home := s.story.ringleader.Shipping
	address := &checkout.Address{
		Line1: home.Line1, Line2: home.Line2, City: home.City, Postcode: home.Postcode, Country: home.Country,
	}
	_, err := a.Gate.Check(ctx, checkout.Shopper{
		Email: "fresh.start@example.net", IP: "203.0.113.80", Gateway: "stripe", Billing: address, Shipping: address,
		Basket: &checkout.Basket{Total: checkout.ParseAmount("84.00"), Coupons: []string{"welcome15"}},
	})
	return err
}
