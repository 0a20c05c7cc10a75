package cardtesting

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// trustMemory is how long a customer's declines count against their trust.
const trustMemory = 24 * time.Hour

// trust is how far a shopper is spared the defence.
type trust int

const (
	stranger trust = iota
	// customer has ordered under this email before. Lockouts apply, but an attack on the shop has no effect on them.
	customer
	// bypass is signed in to an account with enough orders of its own, and is not locked out either.
	bypass
)

// trustOf lets trust run out after some declines, since anybody can type an email and an account can be stolen.
func (d *Defence) trustOf(a *Attempt) (trust, error) {
	// The two allowances are separate, so that someone who types a customer's email cannot use up their account's.
	var allowance models.Fingerprint
	switch {
	case hasRecord(a.Account):
		allowance = d.hasher.Label("account's declines", a.AccountCustomerID)
	case hasRecord(a.Typed):
		allowance = d.hasher.Label("email's declines", a.Order.CustomerID)
	default:
		return stranger, nil
	}
	limits := &a.Config.Settings.CardTesting
	declines := d.EarlierDeclines(allowance, limits, a.Now, a.Declined)
	level := stranger
	if declines < limits.Declines {
		level = customer
	}
	if declines >= limits.BypassDeclines {
		return level, nil
	}
	earned, err := d.earnsBypass(a, level)
	if earned {
		level = bypass
	}
	return level, err
}

func hasRecord(buyer store.Buyer) bool { return buyer.Allowlisted || buyer.Orders > 0 }

// EarlierDeclines counts a subject's declines of the past day. If declined is set, it then adds one.
func (d *Defence) EarlierDeclines(
	subject models.Fingerprint, limits *models.CardTestingSettings, now time.Time, declined bool,
) int {
	if !declined {
		return len(within(d.counters.Get(subject).Declines, now, trustMemory))
	}
	kept := max(limits.BypassDeclines, limits.Declines)
	counter := d.counters.Edit(subject, func(c *store.Counter) {
		c.Declines = with(within(c.Declines, now, trustMemory), now, kept)
		c.ExpiresAt = max(c.ExpiresAt, now.Add(trustMemory).UnixMilli())
	})
	return len(counter.Declines) - 1
}

// earnsBypass counts only the orders that the account itself placed, since anybody can register under a guest's email.
func (d *Defence) earnsBypass(a *Attempt, level trust) (bool, error) {
	needed := a.Config.Settings.CardTesting.BypassOrders
	if a.Account.Allowlisted {
		needed = 1
	} else if a.Account.Orders < needed {
		return false, nil
	}
	account := d.hasher.Account(a.AccountID)
	if account == 0 && level == customer {
		return true, nil // a caller that names no account is believed for the first few declines
	}
	const mostNeeded = 50 // only the latest orders are read
	scorer := a.Config.Scorer.At(a.Now)
	return a.Account.HasOrders(min(needed, mostNeeded), func(order *models.Order) bool {
		by := order.Fingerprints.Account
		return by != 0 && (by == account || account == 0) && scorer.Counts(order)
	})
}
