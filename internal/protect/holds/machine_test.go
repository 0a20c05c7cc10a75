package holds_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

var seeds = flag.Int("seeds", 2, "how many stories the state machine tells")

const stepsPerStory = 300

// machine tells a random story, and keeps its own record of what Goodfaith may do in it.
type machine struct {
	*desk
	*rand.Rand
	wire     *wire
	stranger *kit.Shop // another shop, whose orders have the same ids

	orders      []*tracked
	rules       map[string]*trackedRule // by action
	allowlisted map[string]bool
	paused      bool

	// These return to the latest backup of each database, and are nil until there is one.
	backToShop, backToState func()
	keys                    int // how many order keys have been given out

	story []string
	seen  map[string]int // what Goodfaith has done, by kind
}

// tracked is an order, with what has happened to it.
type tracked struct {
	*mockshop.Order
	disputed, disputeOver bool
	entered               bool // whether a dispute that the merchant has entered stands
	// restored is set once either database has gone back in the order's lifetime, so that the queue may have forgotten
	// what was asked for. askedToRelease and askedToCancel are never forgotten.
	restored, askedToRelease, askedToCancel bool
	movedByPerson                           bool // since Goodfaith held it
	held                                    bool // by Goodfaith, at any time
	// These are what reviewers have asked for.
	released, despiteDispute, cancelled bool
}

type trackedRule struct {
	id   string
	live bool
}

func TestNoStoryLeadsToAWrongChangeOrALostHold(t *testing.T) {
	t.Parallel()
	for seed := range *seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			m := newMachine(t, seed)
			for step := range stepsPerStory {
				m.step()
				if (step+1)%100 == 0 {
					m.comeToRest()
					m.checkHolds()
				}
			}
			m.emptyQueue()
			t.Log(m.seen)
			if m.seen["hold"] == 0 || m.seen["release"]+m.seen["cancellation"]+m.seen["rule's cancellation"] == 0 {
				t.Error("too little happened to show anything")
			}
		})
	}
}

func newMachine(t *testing.T, seed int) *machine {
	storage := kit.Storages[seed%len(kit.Storages)]
	m := &machine{
		desk: newDesk(t, storage), Rand: rand.New(rand.NewPCG(uint64(seed), 12)), stranger: kit.SQLiteShop(t, storage),
		rules: map[string]*trackedRule{}, allowlisted: map[string]bool{}, seen: map[string]int{},
	}
	m.wire = newWire(m.desk, m.stranger)
	m.mutate(`updateSettings(input: {screening: {enabled: false}}) { minimumOrders }`)
	m.saveRule(holdAction)
	m.saveRule(cancelAction)
	return m
}

func (m *machine) step() {
	moves := []struct {
		weight int
		do     func()
	}{
		{14, m.placeOrder}, {3, m.payOrder}, {9, m.sendWebhook}, {4, m.openDispute}, {2, m.closeDispute},
		{4, m.moveByHand}, {9, m.review}, {2, m.allowlist}, {6, m.editRule}, {6, m.pauseOrResume},
		{1, m.dropQueue}, {1, m.restart}, {9, m.changeConnection}, {8, m.letTimePass}, {22, m.work},
		{3, m.enterDispute}, {3, m.revertDispute}, {2, m.saveStaleScreen}, {2, m.backUpOrRestoreShop},
		{2, m.backUpOrRestoreState},
	}
	total := 0
	for _, move := range moves {
		total += move.weight
	}
	roll := m.IntN(total)
	for _, move := range moves {
		roll -= move.weight
		if roll < 0 {
			move.do()
			return
		}
	}
}

func pick[V any](m *machine, values ...V) V { return values[m.IntN(len(values))] }

// recent picks one of the latest orders of which something is true, or gives nil.
func (m *machine) recent(is func(*tracked) bool) *tracked {
	var found []*tracked
	for _, o := range m.orders[max(len(m.orders)-10, 0):] {
		if is(o) {
			found = append(found, o)
		}
	}
	if len(found) == 0 {
		return nil
	}
	return pick(m, found...)
}

func (m *machine) status(o *tracked) string { return m.Shop.Status(m.t, o.ID) }

func (m *machine) tell(format string, args ...any) {
	m.story = append(m.story, m.Clock.Now().Format("02 15:04:05 ")+fmt.Sprintf(format, args...))
}

func (m *machine) fail(format string, args ...any) {
	m.t.Helper()
	m.t.Fatalf("%s\nafter:\n%s", fmt.Sprintf(format, args...), strings.Join(m.story, "\n"))
}
