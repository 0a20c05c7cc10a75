package checkout

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// A device is suspect once this many have been declined on it. Two can be one person who corrected their email.
const suspectShoppers = 3

// source is a device or an IP address, with the thresholds that it is held to.
type source struct {
	models.Attack
	limits models.CardTestingSettings
}

func (g *Gate) sourcesOf(a *Attempt) []source {
	address, valid := identity.ParseIP(a.Shopper.IP)
	if !valid {
		return nil
	}
	// One subscriber has a whole IPv6 /64 to pick addresses from.
	subscriber := netip.PrefixFrom(address, 32)
	if address.Is6() {
		subscriber = netip.PrefixFrom(address, 64)
	}
	device := source{limits: a.Settings.CardTesting, Attack: models.Attack{
		Subject: g.Hasher.Device(a.Shopper.IP, a.Shopper.UserAgent),
		Scope:   models.ScopeDevice,
		IP:      g.Hasher.IP(a.Shopper.IP),
		Network: networkOf(a.Shopper.IP),
	}}
	if own := a.policy.overrides[device.Subject]; own != nil {
		if own.Exempt {
			return nil
		}
		device.limits.Declines = cmp.Or(own.Declines, device.limits.Declines)
		device.limits.Attempts = cmp.Or(own.Attempts, device.limits.Attempts)
		device.limits.SlowDeclines = cmp.Or(own.SlowDeclines, device.limits.SlowDeclines)
		return []source{device} // its IP's limit would undo a generous override
	}

	network := device
	network.Subject, network.Scope = g.Hasher.IP(subscriber.Masked().Addr().String()), models.ScopeIP
	// A private address is the shop's own proxy, and locking it out would close the shop.
	if network.Subject == 0 {
		return []source{device}
	}
	network.limits.Declines *= network.limits.IPFactor
	network.limits.Attempts *= network.limits.IPFactor
	network.limits.SlowDeclines *= network.limits.IPFactor
	return []source{device, network}
}

// note reports whether it has started a lockout.
func (s source) note(c *store.Counter, a *Attempt) bool {
	window, slowWindow := seconds(s.limits.WindowSeconds), seconds(s.limits.SlowWindowSeconds)
	if c.ExpiresAt <= a.Now.UnixMilli() {
		c.Shoppers = nil
	}
	memory := max(window, slowWindow)
	c.Attempts = within(c.Attempts, a.Now, window)
	c.Declines = within(c.Declines, a.Now, memory)

	var reached bool
	if a.Declined {
		c.Declines = append(latest(c.Declines, 2*max(s.limits.Declines, s.limits.SlowDeclines)), a.Now.UnixMilli())
		noteShopper(c, a.mailbox())
		reached = len(within(c.Declines, a.Now, window)) >= s.limits.Declines ||
			len(within(c.Declines, a.Now, slowWindow)) >= s.limits.SlowDeclines
	} else {
		memory = window
		c.Attempts = append(latest(c.Attempts, s.limits.Attempts), a.Now.UnixMilli())
		reached = len(c.Attempts) >= s.limits.Attempts
	}
	c.ExpiresAt = max(c.ExpiresAt, a.Now.Add(memory).UnixMilli())
	if !reached || excused(c, a) {
		return false
	}
	s.lockOut(c, a)
	return true
}

func noteShopper(c *store.Counter, mailbox models.Fingerprint) {
	if len(c.Shoppers) < suspectShoppers && (mailbox == 0 || !slices.Contains(c.Shoppers, mailbox)) {
		c.Shoppers = append(c.Shoppers, mailbox)
	}
}

func (s source) lockOut(c *store.Counter, a *Attempt) {
	taintWindow := time.Duration(s.limits.TaintHours) * time.Hour
	attack := s.Attack
	attack.At, attack.Until = a.Now, a.Now.Add(seconds(s.limits.LockoutSeconds))
	attack.Declines, attack.Attempts = len(c.Declines), len(c.Attempts)
	attack.Repeat = c.Attack != nil && a.Now.Sub(c.Attack.At) < taintWindow

	c.Attack, c.LockedUntil, c.Unreported, c.Attempts = &attack, attack.Until.UnixMilli(), true, nil
	c.Suspect = len(c.Shoppers) >= suspectShoppers && !a.verdict.GatewayInTrouble(a.Now)
	c.ExpiresAt = max(c.ExpiresAt, c.LockedUntil, a.Now.Add(taintWindow).UnixMilli())
}

func seconds(count int) time.Duration { return time.Duration(count) * time.Second }

// within gives those of some rising times that are in a window up to now.
func within(times []int64, now time.Time, window time.Duration) []int64 {
	start := now.Add(-window).UnixMilli()
	first := slices.IndexFunc(times, func(then int64) bool { return then > start })
	if first < 0 {
		return nil
	}
	return times[first:]
}

func latest(times []int64, count int) []int64 { return times[max(len(times)-count, 0):] }
