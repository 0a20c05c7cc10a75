package checkout

import (
	"cmp"
	"context"
	"net/netip"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/identity"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// watch is a device or an IP address, with the thresholds that it is held to.
type watch struct {
	models.Attack
	limits models.CardTestingSettings
}

func (g *Gate) watches(shopper Shopper, p *policy) []watch {
	address, valid := identity.ParseIP(shopper.IP)
	if !valid {
		return nil
	}
	device := watch{models.Attack{Subject: g.Hasher.Device(shopper.IP, shopper.UserAgent), Scope: models.ScopeDevice, IP: g.Hasher.IP(shopper.IP)}, p.settings.CardTesting}
	// One subscriber has a whole IPv6 /64 to pick addresses from.
	subscriber, shown := netip.PrefixFrom(address, 32), netip.PrefixFrom(address, 24)
	if address.Is6() {
		subscriber, shown = netip.PrefixFrom(address, 64), netip.PrefixFrom(address, 48)
	}
	device.Network = shown.Masked().String()
	network := device
	network.Subject, network.Scope = g.Hasher.IP(subscriber.Masked().Addr().String()), models.ScopeIP
	factor := network.limits.IPFactor
	network.limits.Declines, network.limits.Attempts, network.limits.SlowDeclines = factor*network.limits.Declines, factor*network.limits.Attempts, factor*network.limits.SlowDeclines

	if own := p.overrides[device.Subject]; own != nil {
		if own.Exempt {
			return nil
		}
		limits := &device.limits
		limits.Declines, limits.Attempts, limits.SlowDeclines = cmp.Or(own.Declines, limits.Declines), cmp.Or(own.Attempts, limits.Attempts), cmp.Or(own.SlowDeclines, limits.SlowDeclines)
		return []watch{device} // its IP's limit would undo a generous override
	}
	// A private address is the shop's own proxy, and locking it out would close the shop.
	if network.Subject == 0 {
		return []watch{device}
	}
	return []watch{device, network}
}

// count notes an attempt or a decline, and gives the end of any lockout that is then in force.
func (g *Gate) count(ctx context.Context, shopper Shopper, p *policy, now time.Time, declined bool) (lockedUntil time.Time, err error) {
	watches, began := g.watches(shopper, p), false
	subjects := make([]models.Fingerprint, len(watches))
	for i, w := range watches {
		subjects[i] = w.Subject
	}
	err = g.Ledger.Store.UpdateCounters(ctx, subjects, func(counters map[models.Fingerprint]*store.Counter) {
		until := func() (latest int64) {
			for _, counter := range counters {
				latest = max(latest, counter.LockedUntil)
			}
			return latest
		}
		// What is refused is not counted, so a lockout ends on time and one device cannot lock out its whole IP.
		if began = false; until() <= now.UnixMilli() {
			for _, w := range watches {
				began = w.note(counters[w.Subject], now, declined) || began
			}
		}
		lockedUntil = time.UnixMilli(until())
	})
	if began {
		g.lockedOut.Notify()
	}
	return lockedUntil, err
}

// note reports whether it has started a lockout.
func (w watch) note(c *store.Counter, now time.Time, declined bool) bool {
	limits, at := w.limits, now.UnixMilli()
	within := func(times []int64, seconds int) []int64 {
		first := slices.IndexFunc(times, func(then int64) bool { return then > at-1000*int64(seconds) })
		if first < 0 {
			return nil
		}
		return times[first:]
	}
	memory := max(limits.WindowSeconds, limits.SlowWindowSeconds)
	c.Attempts, c.Declines = within(c.Attempts, limits.WindowSeconds), within(c.Declines, memory)
	var reached bool
	if declined {
		c.Declines = append(c.Declines[max(len(c.Declines)-max(limits.Declines, limits.SlowDeclines), 0):], at)
		reached = len(within(c.Declines, limits.WindowSeconds)) >= limits.Declines || len(within(c.Declines, limits.SlowWindowSeconds)) >= limits.SlowDeclines
	} else {
		c.Attempts, memory = append(c.Attempts, at), limits.WindowSeconds
		reached = len(c.Attempts) >= limits.Attempts
	}
	if c.ExpiresAt = max(c.ExpiresAt, at+1000*int64(memory)); !reached {
		return false
	}
	attack, taintWindow := w.Attack, time.Duration(limits.TaintHours)*time.Hour
	attack.At, attack.Until = now, now.Add(time.Duration(limits.LockoutSeconds)*time.Second)
	attack.Declines, attack.Attempts, attack.Repeat = len(c.Declines), len(c.Attempts), c.Attack != nil && now.Sub(c.Attack.At) < taintWindow
	c.Attack, c.LockedUntil, c.Unreported, c.Attempts = &attack, attack.Until.UnixMilli(), true, nil
	c.ExpiresAt = max(c.ExpiresAt, c.LockedUntil, now.Add(taintWindow).UnixMilli())
	return true
}
