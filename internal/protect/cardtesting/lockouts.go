package cardtesting

import (
	"cmp"
	"context"
	"net/netip"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// A device is suspect once this many shoppers have been declined on it. Two can be one person who corrected their
// email.
const suspectShoppers = 3

// source is a device or an IP address, with the thresholds that it is held to.
type source struct {
	models.Attack
	limits models.CardTestingSettings
}

func (d *Defence) sourcesOf(a *Attempt, own *models.DeviceOverride) []source {
	address, valid := identity.ParseIP(a.IP)
	if !valid {
		return nil
	}
	// One subscriber has a whole IPv6 /64 to pick addresses from.
	subscriber := netip.PrefixFrom(address, 32)
	if address.Is6() {
		subscriber = netip.PrefixFrom(address, 64)
	}
	device := source{limits: a.Config.Settings.CardTesting, Attack: models.Attack{
		Subject: d.hasher.Device(a.IP, a.UserAgent),
		Scope:   models.ScopeDevice,
		IP:      d.hasher.IP(a.IP),
		Network: identity.Network(a.IP),
	}}
	if own != nil {
		device.limits.Declines = cmp.Or(own.Declines, device.limits.Declines)
		device.limits.Attempts = cmp.Or(own.Attempts, device.limits.Attempts)
		device.limits.SlowDeclines = cmp.Or(own.SlowDeclines, device.limits.SlowDeclines)
		return []source{device} // its IP's limit would undo a generous override
	}

	network := device
	network.Subject, network.Scope = d.hasher.IP(subscriber.Masked().Addr().String()), models.ScopeIP
	// A private address is the shop's own proxy, and locking it out would close the shop.
	if network.Subject == 0 {
		return []source{device}
	}
	network.limits.Declines *= network.limits.IPFactor
	network.limits.Attempts *= network.limits.IPFactor
	network.limits.SlowDeclines *= network.limits.IPFactor
	return []source{device, network}
}

// tally is the little that counting needs of an attempt. It is kept until the count has been written.
type tally struct {
	now          time.Time
	declined     bool
	mailbox      models.Fingerprint
	outage       bool // the gateway is failing for everybody
	slowDeclines int  // the shop's setting, without any override
}

// count adds an attempt or a decline to its sources, and returns the end of any lockout that is then in force.
func (d *Defence) count(a *Assessment, sources []source) time.Time {
	attempt := &a.attempt
	t := tally{
		now: attempt.Now, declined: attempt.Declined, mailbox: a.sighting.Traits[watch.Mailbox],
		outage: a.verdict.GatewayInTrouble(attempt.Now), slowDeclines: attempt.Config.Settings.CardTesting.SlowDeclines,
	}
	d.counting.Lock()
	defer d.counting.Unlock()
	var until int64
	for _, s := range sources {
		until = max(until, t.lockedUntil(new(d.counters.Get(s.Subject))))
	}
	// A solution answers an attempt that has been counted, and a preflight comes before one that will be.
	counts := attempt.Declined || (!attempt.Solved && !attempt.Preflight)
	// A refused attempt is not counted, so a lockout ends on time and one device cannot lock out its whole IP address.
	if !counts || until > t.now.UnixMilli() {
		return time.UnixMilli(until)
	}
	for _, s := range sources {
		counter := d.counters.Edit(s.Subject, func(c *store.Counter) { s.add(c, t) })
		until = max(until, t.lockedUntil(&counter))
	}
	if until > t.now.UnixMilli() {
		d.attacked.Notify()
	}
	return time.UnixMilli(until)
}

// lockedUntil returns the end of a counter's latest lockout, or 0 if this shopper is excused from it.
func (t tally) lockedUntil(c *store.Counter) int64 {
	if t.excused(c) {
		return 0
	}
	return c.LockedUntil
}

// excused reports whether a counter's declines are those of one shopper who has kept trying through an outage.
func (t tally) excused(c *store.Counter) bool {
	alone := len(c.Shoppers) == 1 && c.Shoppers[0] != 0 && c.Shoppers[0] == t.mailbox
	return alone && len(c.Declines) < 2*t.slowDeclines && t.outage
}

// add counts one attempt or decline, and starts a lockout if that reaches a limit.
func (s source) add(c *store.Counter, t tally) {
	if t.lockedUntil(c) > t.now.UnixMilli() {
		return // another replica has locked the source out meanwhile
	}
	window, slowWindow := seconds(s.limits.WindowSeconds), seconds(s.limits.SlowWindowSeconds)
	if c.ExpiresAt <= t.now.UnixMilli() {
		c.Shoppers = nil
	}
	memory := max(window, slowWindow)
	c.Attempts = within(c.Attempts, t.now, window)
	c.Declines = within(c.Declines, t.now, memory)
	var reached bool
	if t.declined {
		c.Declines = with(c.Declines, t.now, 2*max(s.limits.Declines, s.limits.SlowDeclines))
		if len(c.Shoppers) < suspectShoppers && (t.mailbox == 0 || !slices.Contains(c.Shoppers, t.mailbox)) {
			c.Shoppers = append(c.Shoppers, t.mailbox)
		}
		reached = len(within(c.Declines, t.now, window)) >= s.limits.Declines ||
			len(within(c.Declines, t.now, slowWindow)) >= s.limits.SlowDeclines
	} else {
		memory = window
		c.Attempts = with(c.Attempts, t.now, s.limits.Attempts)
		reached = len(c.Attempts) >= s.limits.Attempts
	}
	c.ExpiresAt = max(c.ExpiresAt, t.now.Add(memory).UnixMilli())
	if reached && !t.excused(c) {
		s.lockOut(c, t)
	}
}

func (s source) lockOut(c *store.Counter, t tally) {
	taintWindow := time.Duration(s.limits.TaintHours) * time.Hour
	attack := s.Attack
	attack.At, attack.Until = t.now, t.now.Add(seconds(s.limits.LockoutSeconds))
	attack.Declines, attack.Attempts = len(c.Declines), len(c.Attempts)
	attack.Repeat = c.Attack != nil && t.now.Sub(c.Attack.At) < taintWindow

	c.Attack, c.LockedUntil, c.Unreported, c.Attempts = &attack, attack.Until.UnixMilli(), true, nil
	c.Suspect = len(c.Shoppers) >= suspectShoppers && !t.outage
	c.ExpiresAt = max(c.ExpiresAt, c.LockedUntil, t.now.Add(taintWindow).UnixMilli())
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

// mostAttacksPerHour bounds the events that a flood of distinct devices can cause.
const mostAttacksPerHour = 600

var defence = models.Actor{Name: "card-testing defence"}

// with adds a time to the latest few of some rising times. Another replica's times can be later than the new one.
func with(times []int64, now time.Time, kept int) []int64 {
	times = append(times[max(len(times)-kept, 0):], now.UnixMilli())
	slices.Sort(times)
	return times
}

// Lockouts lists the lockouts that are in force, those with the longest to go first.
func (d *Defence) Lockouts(ctx context.Context, limit int) ([]*store.Counter, error) {
	_ = d.counters.Flush(ctx) // the list must work on a full disk too, and the job reports a failure
	return d.ledger.Store.LockedCounters(ctx, d.ledger.Clock.Now(), limit)
}

func (d *Defence) reportLockouts(ctx context.Context) error {
	for {
		if err := d.counters.Sync(ctx); err != nil {
			return err
		}
		counters, err := d.ledger.Store.UnreportedCounters(ctx, 100)
		if err != nil || len(counters) == 0 {
			return err
		}
		err = d.ledger.Update(ctx, func(c *ledger.Change) error { return recordLockouts(c, counters) })
		if err != nil {
			return err
		}
		d.markReported(counters)
	}
}

func (d *Defence) markReported(reported []*store.Counter) {
	for _, counter := range reported {
		d.counters.Edit(counter.Subject, func(c *store.Counter) {
			c.Unreported = c.Unreported && c.LockedUntil > counter.LockedUntil
		})
	}
}

func recordLockouts(c *ledger.Change, counters []*store.Counter) error {
	lastHour := store.EventFilter{
		Kinds: []models.EventKind{models.EventCardTestingAttack}, From: new(c.Now.Add(-time.Hour)),
	}
	recent, err := c.Tx.Events(lastHour, 0, -1)
	if err != nil {
		return err
	}
	room := mostAttacksPerHour - len(recent)
	for _, counter := range counters {
		attack := *counter.Attack
		same := func(e models.Event) bool { return e.Attack.Subject == attack.Subject && e.Attack.At.Equal(attack.At) }
		// Another replica, or this one before a crash, may have got here first.
		if slices.ContainsFunc(recent, same) {
			continue
		}
		attack.Tainted, err = taintIfDeserved(c, counter)
		if err != nil {
			return err
		}
		if room > 0 {
			room--
			c.Record(models.EventCardTestingAttack, "", models.Event{Attack: &attack})
		}
	}
	return nil
}

// Clear ends a lockout, and forgets the counts and the earlier lockouts of its device or IP address.
func (d *Defence) Clear(ctx context.Context, subject models.Fingerprint, by models.Actor) (wasLocked bool, err error) {
	if err := d.reportLockouts(ctx); err != nil {
		return false, err
	}
	wasLocked = d.counters.Get(subject).LockedUntil > d.ledger.Clock.Now().UnixMilli()
	d.counters.Edit(subject, func(counter *store.Counter) {
		if counter.SharedValue == nil {
			*counter = store.Counter{Subject: subject}
		}
	})
	if err := d.counters.Sync(ctx); err != nil || !wasLocked {
		return false, err
	}
	return true, d.ledger.Update(ctx, func(c *ledger.Change) error {
		return c.Tx.Audit(c.Now, by, "LOCKOUT_CLEARED", subject.String())
	})
}
