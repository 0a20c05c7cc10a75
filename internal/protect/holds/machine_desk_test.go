package holds_test

import (
	"fmt"
	"maps"
	"slices"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// These are the state machine's moves at Goodfaith's end.

func (m *machine) holdOf(o *tracked) *models.Hold {
	latest, err := m.Store.View(m.t.Context()).LatestHolds([]int64{o.ID})
	kit.Must(m.t, err)
	if !m.isStored(o) {
		return nil // any hold is that of an earlier order with this id
	}
	return latest[o.ID]
}

func (m *machine) isStored(o *tracked) bool {
	stored := kit.Checked(m.Store.View(m.t.Context()).Order(o.ID))(m.t)
	return stored != nil && stored.Key == m.Hasher.OrderKey(o.Key)
}

func (m *machine) enterDispute() {
	o := m.recent(func(o *tracked) bool { return m.awaitsReview(o) && !o.disputed })
	if o != nil {
		m.tell("a dispute is entered on order %d", o.ID)
		o.entered = true
		m.mutate(fmt.Sprintf(`enterDispute(input: {orderId: %d, number: 2, status: %s}) { id }`, o.ID,
			pick(m, "OPEN", "LOST")))
	}
}

func (m *machine) revertDispute() {
	o := m.recent(func(o *tracked) bool { return o.entered && m.isStored(o) })
	if o != nil {
		m.tell("the entered dispute on order %d is taken back", o.ID)
		m.seen["reverted dispute"]++
		o.entered = false
		m.mutate(fmt.Sprintf(`revertDispute(orderId: %d, number: 2) { id }`, o.ID))
	}
}

// backUpOrRestoreState takes turns. What staff have configured goes back with the database.
func (m *machine) backUpOrRestoreState() {
	if m.backToState != nil {
		m.backToState()
		m.backToState = nil
		return
	}
	m.tell("Goodfaith's database is backed up")
	backup, before := kit.CopyState(m.t, m.State), m.copyOfOrders()
	allowlisted, paused, rules := maps.Clone(m.allowlisted), m.paused, map[string]*trackedRule{}
	for action, rule := range m.rules {
		rules[action] = new(*rule)
	}
	m.backToState = func() {
		m.tell("Goodfaith's database is restored")
		m.seen["restore of the state"]++
		m.restoreState(backup)
		m.allowlisted, m.paused, m.rules = allowlisted, paused, rules
		for i, o := range m.orders {
			o.restored, o.entered = true, i < len(before) && before[i].Key == o.Key && before[i].entered
		}
	}
}

// emptyQueue shows that Release works for every held order, however it came into the queue.
func (m *machine) emptyQueue() {
	for _, o := range m.orders {
		if hold := m.holdOf(o); hold == nil || hold.Status != models.HoldHeld {
			continue
		}
		if answer := m.decide("releaseHold(despiteDispute: true,", o.Order); m.status(o) != "processing" {
			m.fail("order %d is %s after its release: %s", o.ID, m.status(o), answer)
		}
	}
}

func (m *machine) awaitsReview(o *tracked) bool {
	hold := m.holdOf(o)
	return hold != nil && hold.Status.Open() && hold.Decision == nil
}

// review goes past the API, which would carry the decision out before anything else could come between.
func (m *machine) review() {
	o := m.recent(m.awaitsReview)
	if o == nil {
		return
	}
	hold, by := m.holdOf(o), models.Actor{Name: "Robin"}
	o.released = m.IntN(3) > 0
	o.cancelled = !o.released
	o.askedToRelease, o.askedToCancel = o.askedToRelease || o.released, o.askedToCancel || o.cancelled
	o.despiteDispute = o.released && hold.MaybeDisputed && m.IntN(2) == 0
	m.tell("a reviewer decides on order %d, release: %t, despite a dispute: %t", o.ID, o.released, o.despiteDispute)
	kit.Must(m.t, m.Ledger.Update(m.t.Context(), func(c *ledger.Change) (err error) {
		if o.despiteDispute {
			_, err = m.Holds.ReleaseDespiteDispute(c, hold.ID, by, "")
		} else {
			_, err = m.Holds.Decide(c, hold.ID, o.released, by, "")
		}
		return err
	}))
}

func (m *machine) allowlist() {
	chosen := m.recent(func(o *tracked) bool { return !m.Customer(o.Email, "id").IsNull() })
	if chosen == nil || m.allowlisted[chosen.Email] {
		return
	}
	m.tell("%s is allowlisted", chosen.Email)
	m.allowlisted[chosen.Email] = true
	for _, o := range m.orders {
		o.released = o.released || (o.Email == chosen.Email && m.awaitsReview(o))
		o.askedToRelease = o.askedToRelease || o.released
	}
	m.mutate(`allowlistCustomer(id: "` + m.ID(chosen.Email) + `") { id }`)
}

func (m *machine) dropQueue() {
	m.tell("the queue is dropped")
	for _, o := range m.orders {
		o.released = o.released || (m.awaitsReview(o) && m.holdOf(o).Status == models.HoldHolding)
		o.askedToRelease = o.askedToRelease || o.released
	}
	m.mutate(`dropAllQueuedActions`)
}

// saveRule makes or edits the one rule that has an action.
func (m *machine) saveRule(action string) {
	trigger, condition := pick(m, "ORDER_PLACED", "ORDER_ACCEPTED", "ORDER_ACCEPTED"), "true"
	if action == cancelAction {
		trigger, condition = pick(m, "ORDER_ACCEPTED", "ORDER_STATUS_CHANGED"), "order.total > 100"
	}
	m.tell("the rule %s is saved, on %s", action, trigger)
	rule := m.rules[action]
	if rule == nil {
		m.rules[action] = &trackedRule{m.rule(trigger, condition, action), true}
		return
	}
	rule.live = true
	m.mutate(fmt.Sprintf(`updateRule(id: %s, input: {name: "Edited", mode: LIVE, trigger: %s, condition: %q,
		hourlyLimit: 1000, actions: [%s]}) { id }`, rule.id, trigger, condition, action))
}

func (m *machine) editRule() {
	for _, action := range []string{holdAction, cancelAction} {
		if !m.isLive(action) {
			m.saveRule(action)
			return
		}
	}
	action := pick(m, holdAction, cancelAction, cancelAction)
	switch edit := pick(m, "OFF", "SHADOW", "deleted", "edited", "edited"); edit {
	case "edited":
		m.saveRule(action)
	case "deleted":
		m.tell("the rule %s is deleted", action)
		m.mutate(`deleteRule(id: ` + m.rules[action].id + `) { id }`)
		delete(m.rules, action)
	default:
		m.tell("the rule %s is %s", action, edit)
		m.mutate(`setRuleMode(id: ` + m.rules[action].id + `, mode: ` + edit + `) { id }`)
		m.rules[action].live = false
	}
}

func (m *machine) isLive(action string) bool { return m.rules[action] != nil && m.rules[action].live }

func (m *machine) pauseOrResume() { m.setPaused(!m.paused && m.IntN(3) == 0) }

func (m *machine) setPaused(paused bool) {
	m.tell("paused: %t", paused)
	m.paused = paused
	if paused {
		m.mutate(`pauseAutomation { orders }`)
	} else {
		m.mutate(`resumeAutomation { orders }`)
	}
}

func (m *machine) restart() {
	kit.Must(m.t, m.Close())
	m.Clock.Advance(pick(m, time.Second, time.Minute, 2*day))
	m.tell("Goodfaith starts again")
	m.Instance = kit.StartOn(m.t, m.Shop, m.State, m.Clock, m.options...)
}

func (m *machine) changeConnection() {
	next := sound
	if m.wire.condition() == sound {
		next = pick(m, sound, sound, down, losingAnswers, losingAnswers, misled)
	}
	m.tell("the connection is %s", next)
	m.wire.set(next)
}

func (m *machine) letTimePass() {
	m.Clock.Advance(pick(m, time.Second, 6*time.Second, 6*time.Second, time.Minute, time.Hour, 26*time.Hour))
}

// work runs some of the background jobs, in any order, and judges what they did.
func (m *machine) work() {
	jobs := []string{"poll", "deliver", "patrol", "verify", "poll", "deliver"}
	m.Shuffle(len(jobs), func(i, j int) { jobs[i], jobs[j] = jobs[j], jobs[i] })
	m.run(slices.Compact(jobs[:1+m.IntN(4)])...)
}

func (m *machine) run(jobs ...string) {
	m.tell("work: %s", jobs)
	for _, job := range jobs {
		switch job {
		case "poll":
			m.Sync()
		case "deliver":
			m.Deliver()
		case "patrol":
			kit.Must(m.t, m.Holds.RefreshHeldOrders(m.t.Context()))
		case "verify":
			if err := m.Holds.Verify(m.t.Context()); m.wire.condition() != down {
				kit.Must(m.t, err)
			}
		}
		for _, change := range m.wire.takeChanges() {
			m.judge(change)
		}
	}
}

// comeToRest mends every fault, and waits out the longest delay between two tries.
func (m *machine) comeToRest() {
	m.wire.set(sound)
	m.setPaused(false)
	m.FullSync() // a restore of the shop can leave no trace for a poll
	for _, wait := range []time.Duration{0, 15 * time.Hour, time.Minute, time.Minute} {
		m.Clock.Advance(wait)
		m.run("verify", "poll", "patrol", "deliver")
	}
}
