package demo

import (
	"context"
	"net"
	"net/http"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The templates that the demo installs, and their modes.
var installed = map[string]models.RuleMode{
	"hold-low-score": models.ModeLive, "hold-linked-to-blocked": models.ModeLive, "repeat-refunder": models.ModeLive,
	"block-after-disputes": models.ModeLive, "block-on-critical": models.ModeShadow,
	"refuse-blocked-under-new-email": models.ModeLive, "hold-coupon-reuse": models.ModeShadow,
}

func installRules(c *ledger.Change) error {
	for _, template := range automation.Templates() {
		template.Definition.Mode = installed[template.Key]
		if template.Definition.Mode != "" {
			if _, err := automation.CreateRule(c, template.Definition, merchant); err != nil {
				return err
			}
		}
	}
	_, err := automation.EditList(c, "disposable", merchant, func(entries map[string]bool) {
		entries["throwaway.example"], entries["tenminutes.example"] = true, true
	})
	return err
}

// Trade is the job that keeps the shop going: something happens every few seconds, and first what fires a rule.
func (s *Shop) Trade(now clock.Clock) background.Job {
	story, turn := s.story, 0
	return background.Job{Name: "demo shop", Every: 6 * time.Second, Run: func(ctx context.Context) error {
		story.now = now.Now().Add(-2 * time.Second) // a newer order would be left to settle
		switch turn++; {
		case turn == 1:
			story.wardroberOrders()
			story.newFaceInTheRing()
			story.sell(story.bracketers[0], story.now, pick(story, story.shelves["clothing"]))
		case turn%600 == 20:
			story.cardTestingAcrossTheShop()
		case turn%10 == 2:
			story.quickSale(pick(story, story.returners), true)
		case turn%25 == 0:
			story.wardroberOrders()
		case turn%2 == 1:
			story.quickSale(pick(story, story.regulars), story.chance(10))
		}
		return s.Write(ctx, story.now, func(w *mockshop.Writer) { story.playUntil(w, story.now) })
	}}
}

func (s *story) wardroberOrders() {
	s.place(pick(s, s.wardrobers), s.now, models.StatusProcessing, s.from("evening-wear"))
}

func (s *story) newFaceInTheRing() {
	who := s.person()
	who.Shipping = s.ringleader.Shipping
	s.place(who, s.now, models.StatusProcessing, s.from("electronics")).withCoupon("welcome15")
}

// quickSale plays an order's days in seconds. The warehouse leaves one that is on hold.
func (s *story) quickSale(who mockshop.Shopper, comesBack bool) {
	sold := s.place(who, s.now, models.StatusProcessing, s.basket())
	sold.after(10*time.Second, func(w *mockshop.Writer) {
		if w.Status(sold.order.ID) == models.StatusProcessing {
			w.SetStatus(sold.order.ID, models.StatusCompleted, "")
		}
	})
	sold.after(20*time.Second, func(w *mockshop.Writer) {
		if comesBack && w.Status(sold.order.ID) == models.StatusCompleted {
			w.Return(sold.order, "Changed my mind")
		}
	})
}

// ServeREST starts the stand-in for the shop's REST API on loopback, and returns a client of it. It ends with ctx.
func (s *Shop) ServeREST(ctx context.Context, now clock.Clock) (*rest.Client, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	server := &http.Server{Handler: s.RESTStandIn(now.Now), ReadHeaderTimeout: 10 * time.Second}
	go server.Serve(listener) //nolint:errcheck // it fails only by being closed
	context.AfterFunc(ctx, func() { _ = server.Close() })
	return rest.New("http://"+listener.Addr().String(), mockshop.RESTKey, mockshop.RESTSecret)
}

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
		device := a.Hasher.Device(tester.IP, tester.UserAgent)
		if err := c.SetDeviceFlagged(device, true, merchant, "Twelve declined cards in under two minutes"); err != nil {
			return err
		}
		also := []models.BlockKind{models.BlockPhone, models.BlockPayment}
		if err := c.BlockCustomers(leader, also, merchant, "Runs a coupon ring from Foundry Street"); err != nil {
			return err
		}
		if err := c.SetTagged(leader, []string{"coupon ring"}, true, merchant); err != nil {
			return err
		}
		return c.AddNote(leader,
			"Three returns marked faulty; the warehouse found nothing wrong with any of them.", merchant)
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
			"placeholderCustomers": []string{a.Hasher.CustomerID(posEmail)},
		},
		"coupons": map[string]any{"oncePerPerson": []string{"welcome15"}},
	}
}

// returnUnderANewEmail returns the rules at checkout something to refuse.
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
