package checkout

import (
	"cmp"
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// A customer's declines count against their trust for this long.
const trustMemory = 24 * time.Hour

// trust is how far a shopper is spared the defences against card testing.
type trust int

const (
	stranger trust = iota
	// customer has ordered before, by their email. An attack on the shop does not touch them; a lockout does.
	customer
	// bypass is signed in to an account with a record of its own, and is not locked out either.
	bypass
)

// weighTrust gives nobody trust without end, since an email can be typed and an account stolen.
func (g *Gate) weighTrust(ctx context.Context, a *Attempt) error {
	if !a.takesCard() {
		return nil
	}
	// Whoever types a customer's email must not use up the allowance of that customer's account.
	var allowance models.Fingerprint
	switch {
	case hasRecord(a.Who.Account):
		allowance = g.Hasher.Label("account's declines", g.accountCustomerID(a))
	case hasRecord(a.Who.Typed):
		allowance = g.Hasher.Label("email's declines", a.Who.CustomerID)
	default:
		return nil
	}
	declines, err := g.earlierDeclines(ctx, a, allowance)
	if err != nil {
		return err
	}
	if declines < a.Settings.CardTesting.Declines {
		a.trust = customer
	}
	if declines >= a.Settings.CardTesting.BypassDeclines {
		return nil
	}
	earned, err := g.earnsBypass(a)
	if earned {
		a.trust = bypass
	}
	return err
}

func hasRecord(buyer store.Buyer) bool { return buyer.Allowlisted || buyer.Orders > 0 }

func (g *Gate) accountCustomerID(a *Attempt) string {
	return g.Hasher.CustomerID(cmp.Or(a.Shopper.AccountEmail, a.Shopper.Email))
}

// earlierDeclines notes the attempt if it is a decline, and counts those before it.
func (g *Gate) earlierDeclines(ctx context.Context, a *Attempt, subject models.Fingerprint) (earlier int, err error) {
	if !a.Declined {
		counter, err := g.Ledger.Store.Counter(ctx, subject)
		if err != nil {
			return 0, err
		}
		return len(within(counter.Declines, a.Now, trustMemory)), nil
	}
	kept := max(a.Settings.CardTesting.BypassDeclines, a.Settings.CardTesting.Declines)
	err = g.updateCounter(ctx, subject, func(c *store.Counter) {
		recent := within(c.Declines, a.Now, trustMemory)
		earlier = len(recent)
		c.Declines = append(latest(recent, kept), a.Now.UnixMilli())
		c.ExpiresAt = a.Now.Add(trustMemory).UnixMilli()
	})
	return earlier, err
}

// earnsBypass goes by the orders that the account itself placed: anybody can register under a guest's email.
func (g *Gate) earnsBypass(a *Attempt) (bool, error) {
	needed := a.Settings.CardTesting.BypassOrders
	if a.Who.Account.Allowlisted {
		needed = 1
	} else if a.Who.Account.Orders < needed {
		return false, nil
	}
	account := g.Hasher.Account(parseID(a.Shopper.AccountID))
	if account == 0 && a.trust == customer {
		return true, nil // a caller that names no account is believed for the first few declines
	}
	needed = min(needed, 50) // only the latest orders are read
	own, err := a.View.CountLatestOrders(g.accountCustomerID(a), needed, func(order *models.Order) bool {
		by := order.Fingerprints.Account
		return by != 0 && (by == account || account == 0) && a.Scorer.Counts(order)
	})
	return own >= needed, err
}

func (g *Gate) updateCounter(ctx context.Context, subject models.Fingerprint, edit func(*store.Counter)) error {
	subjects := []models.Fingerprint{subject}
	return g.Ledger.Store.UpdateCounters(ctx, subjects, func(counters map[models.Fingerprint]*store.Counter) {
		edit(counters[subject])
	})
}
