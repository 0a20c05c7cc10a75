package store_test

import (
	"slices"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestEventsAreFilteredAndPaged(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		const blocked, alert = models.EventBlocked, models.EventOrderAlert
		d.write(func(tx store.Tx) error {
			return tx.AddEvents([]models.Event{
				{CustomerID: ann, Kind: blocked, At: at(0)},
				{CustomerID: ann, Kind: alert, At: at(1), OrderID: 7},
				{CustomerID: bob, Kind: alert, At: at(2), OrderID: 8},
				{CustomerID: bob, Kind: blocked, At: at(3)},
				{CustomerID: ann, Kind: alert, At: at(4), OrderID: 5000},
			})
		})
		id := func(e models.Event) int64 { return e.ID }
		events := listing[store.EventFilter, models.Event]{d.Events, d.CountEvents, id}
		events.has(t, store.EventFilter{}, 5, 4, 3, 2, 1)
		events.has(t, store.EventFilter{Kinds: []models.EventKind{blocked}}, 4, 1)
		events.has(t, store.EventFilter{CustomerID: new(ann), Kinds: []models.EventKind{alert}}, 5, 2)
		events.has(t, store.EventFilter{From: new(at(1)), Before: new(at(3))}, 3, 2)
		events.has(t, store.EventFilter{OrderIDs: []int64{}})
		events.has(t, store.EventFilter{OrderIDs: []int64{0, 8}}, 3)
		events.has(t, store.EventFilter{OrderIDs: upTo(5000)}, 5, 3, 2)

		kit.Equal(t, mapped(kit.Checked(d.EventsAfter(alert, 2, 1))(t), id), []int64{3})
		kit.Equal(t, mapped(kit.Checked(d.EventsOf([]string{ann, bob}, alert))(t)[ann], id), []int64{2, 5})
		kit.Equal(t, mapped(kit.Checked(d.LabelEventsOf([]string{bob}))(t)[bob], id), []int64{4})
		kit.Equal(t, kit.Checked(d.LastEventID())(t), 5)
	})
}

func upTo(last int64) (ids []int64) {
	for id := range last {
		ids = append(ids, id+1)
	}
	return ids
}

func TestEvaluationsAreFilteredPagedAndCounted(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		const fired, skipped = models.OutcomeFired, models.OutcomeSkipped
		email := models.ActionResult{Kind: models.ActionEmail, JobID: 1}
		notSent := models.ActionResult{Kind: models.ActionEmail}
		d.write(func(tx store.Tx) error {
			return tx.AddEvaluations([]*models.Evaluation{
				{ID: 1, RuleID: 1, At: at(0), Outcome: fired, Severe: true, CustomerID: ann, OrderID: 7},
				{ID: 2, RuleID: 1, At: at(1), Outcome: fired, Severe: true, CustomerID: bob},
				{ID: 3, RuleID: 1, At: at(2), Outcome: fired, Actions: []models.ActionResult{email, email, notSent}},
				{ID: 4, RuleID: 1, At: at(3), Outcome: skipped, CustomerID: ann},
				{ID: 5, RuleID: 2, At: at(4), Outcome: fired, Severe: true},
			})
		})
		log := listing[store.EvaluationFilter, *models.Evaluation]{
			d.Evaluations, d.CountEvaluations, func(e *models.Evaluation) int64 { return e.ID },
		}
		log.has(t, store.EvaluationFilter{}, 5, 4, 3, 2, 1)
		log.has(t, store.EvaluationFilter{RuleID: new(int64(1)), Outcome: new(fired)}, 3, 2, 1)
		log.has(t, store.EvaluationFilter{CustomerID: new(ann)}, 4, 1)
		d.write(func(tx store.Tx) error { return tx.AmendEvaluation(4, func(e *models.Evaluation) { e.OrderID = 7 }) })
		log.has(t, store.EvaluationFilter{OrderID: new(int64(7))}, 4, 1)

		kit.Equal(t, kit.Checked(d.CountSevere(1, at(-1), 0))(t), 2)
		kit.Equal(t, kit.Checked(d.CountSevere(1, at(0), 0))(t), 1)
		kit.Equal(t, kit.Checked(d.CountSevere(1, at(-1), 1))(t), 1)
		kit.Equal(t, kit.Checked(d.CountOutwardActions(1, at(1)))(t), 2)
		kit.Equal(t, kit.Checked(d.CountOutwardActions(1, at(2)))(t), 0)
	})
}

func TestHoldsAreFilteredAndPaged(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		const held, released = models.HoldHeld, models.HoldReleased
		for _, hold := range []*models.Hold{
			{ID: 1, OrderID: 7, CustomerID: ann, RuleID: 1, Status: held, CreatedAt: at(0)},
			{ID: 2, OrderID: 8, CustomerID: bob, RuleID: 1, Status: held, CreatedAt: at(1)},
			{ID: 3, OrderID: 7, CustomerID: ann, RuleID: 2, Status: models.HoldWaiting, CreatedAt: at(2)},
			{ID: 1, OrderID: 7, CustomerID: ann, RuleID: 1, Status: released, CreatedAt: at(0)},
		} {
			d.write(func(tx store.Tx) error { return tx.PutHold(hold) })
		}
		queue := listing[store.HoldFilter, *models.Hold]{
			d.Holds, d.CountHolds, func(h *models.Hold) int64 { return h.ID },
		}
		queue.has(t, store.HoldFilter{}, 3, 2, 1)
		queue.has(t, store.HoldFilter{Open: new(true)}, 3, 2)
		queue.has(t, store.HoldFilter{Open: new(false)}, 1)
		queue.has(t, store.HoldFilter{Statuses: []models.HoldStatus{held, released}}, 2, 1)
		queue.has(t, store.HoldFilter{CustomerID: new(ann), RuleID: new(int64(2))}, 3)
		queue.has(t, store.HoldFilter{CreatedFrom: new(at(1)), CreatedBefore: new(at(2))}, 2)
		queue.has(t, store.HoldFilter{Among: new(true)})
		queue.has(t, store.HoldFilter{Among: new(true), IDs: []int64{2}}, 2)
		queue.has(t, store.HoldFilter{Among: new(false), IDs: []int64{2}}, 3, 1)

		kit.Equal(t, kit.Checked(d.LatestHolds([]int64{7}))(t)[7].ID, 3)
		kit.Equal(t, kit.Checked(d.HoldCounts(store.HoldFilter{CustomerID: new(ann)}))(t),
			[]store.HoldCount{
				{RuleID: 1, Status: released, Holds: 1}, {RuleID: 2, Status: models.HoldWaiting, Holds: 1},
			})
	})
}

func TestJobsAreFilteredAndComeDueByLane(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		const pending = models.JobPending
		for _, job := range []*models.Job{
			{ID: 1, Kind: models.JobWebhook, EndpointID: 1, Status: pending, DueAt: at(5), Automatic: true},
			{ID: 2, Kind: models.JobWebhook, EndpointID: 1, Status: pending, DueAt: at(1), CustomerID: ann},
			{ID: 3, Kind: models.JobEmail, Status: models.JobDelivered, DueAt: at(0), Automatic: true},
			{ID: 4, Kind: models.JobRelease, OrderID: 7, Status: pending, DueAt: at(10), Running: true},
			{ID: 5, Kind: models.JobOrderNote, OrderID: 7, Status: pending, DueAt: at(2)},
		} {
			d.write(func(tx store.Tx) error { return tx.PutJob(job) })
		}
		id := func(j *models.Job) int64 { return j.ID }
		endpoint, order := store.EndpointLane(1), store.OrderLane(7)
		jobs := listing[store.JobFilter, *models.Job]{d.Jobs, d.CountJobs, id}
		jobs.has(t, store.JobFilter{Status: new(pending)}, 5, 4, 2, 1)
		jobs.has(t, store.JobFilter{Queued: true}, 4, 1)
		jobs.has(t, store.JobFilter{Lane: new(store.MailLane)}, 3)
		jobs.has(t, store.JobFilter{Kind: new(models.JobWebhook), CustomerID: new(ann)}, 2)

		for _, c := range []struct {
			lane   store.Lane
			second int
			paused bool
			want   []int64
		}{
			{endpoint, 0, false, nil},
			{endpoint, 4, false, []int64{2}},
			{endpoint, 5, false, []int64{2, 1}},
			{endpoint, 5, true, []int64{2}},
			{order, 9, false, nil}, // the claim on the release has not expired
			{order, 10, false, []int64{5, 4}},
		} {
			kit.Equal(t, mapped(kit.Checked(d.DueJobs(c.lane, at(c.second), c.paused, 8))(t), id), c.want)
		}
		kit.Equal(t, kit.Checked(d.DueLanes(at(1), false))(t), []store.Lane{endpoint})

		d.write(func(tx store.Tx) error { return tx.DeleteEndpoint(1) })
		jobs.has(t, store.JobFilter{}, 5, 4, 3)
	})
}

func TestRefusalsAreFilteredAndPaged(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		d.write(func(tx store.Tx) error {
			return tx.AddRefusals([]*models.RefusedCheckout{
				{Reference: "AAAA-1111", Reason: "BLOCKED", CustomerID: ann},
				{Reference: "BBBB-2222", Reason: "BLOCKED", CustomerID: bob, RelatedID: ann},
				{Reference: "CCCC-3333"},
			})
		})
		id := func(r *models.RefusedCheckout) int64 { return r.ID }
		log := listing[store.RefusalFilter, *models.RefusedCheckout]{d.Refusals, d.CountRefusals, id}
		log.has(t, store.RefusalFilter{}, 3, 2, 1)
		log.has(t, store.RefusalFilter{Reference: new("BBBB-2222")}, 2)
		log.has(t, store.RefusalFilter{Reasons: []string{""}}, 3)
		log.has(t, store.RefusalFilter{CustomerID: new(ann)}, 2, 1)
		log.has(t, store.RefusalFilter{TypedID: new(ann)}, 1)
		log.has(t, store.RefusalFilter{CustomerID: new("")})
		log.has(t, store.RefusalFilter{TypedID: new("")})
		kit.Equal(t, mapped(kit.Checked(d.RefusalsOf([]string{ann}, 5))(t), id), []int64{1, 2})
		kit.Equal(t, mapped(kit.Checked(d.RefusalsOf([]string{ann}, 1))(t), id), []int64{2})
	})
}

func TestBlocksAreListedUntilTheyEnd(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		d.write(func(tx store.Tx) error {
			return tx.PutBlocks([]*models.Block{
				{ID: 1, Kind: models.BlockPhone, Value: 11, Text: "+12175550134"},
				{ID: 2, Kind: models.BlockAddress, Value: -12, Text: "12 Elm Street", Until: at(10)},
				{ID: 3, Kind: models.BlockPhone, Value: 13, CustomerID: ann},
			})
		})
		id := func(b *models.Block) int64 { return b.ID }
		inForce := func(second int) listing[store.BlockFilter, *models.Block] {
			return listing[store.BlockFilter, *models.Block]{
				func(f store.BlockFilter, before int64, limit int) ([]*models.Block, error) {
					return d.Blocks(f, at(second), before, limit)
				},
				func(f store.BlockFilter) (int, error) { return d.CountBlocks(f, at(second)) },
				id,
			}
		}
		inForce(9).has(t, store.BlockFilter{}, 3, 2, 1)
		inForce(10).has(t, store.BlockFilter{}, 3, 1)
		inForce(0).has(t, store.BlockFilter{Kinds: []models.BlockKind{models.BlockPhone}}, 3, 1)
		inForce(0).has(t, store.BlockFilter{Search: new("(217) 555-01")}, 1)
		inForce(0).has(t, store.BlockFilter{Search: new("ELM st")}, 2)
		inForce(0).has(t, store.BlockFilter{CustomerID: new(ann)}, 3)
		kit.Equal(t, mapped(kit.Checked(d.BlocksOn([]models.Fingerprint{-12, 99}))(t), id), []int64{2})
	})
}

func TestOnlyTheNewestOfABoundedLogAreKept(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		attack, other := models.Event{Kind: models.EventCardTestingAttack}, models.Event{Kind: models.EventBlocked}
		decline := store.Activity{Kind: store.ActivityReportedDecline}
		d.write(func(tx store.Tx) error {
			kit.Must(t, tx.AddEvents([]models.Event{attack, other, attack, attack, other}))
			kit.Must(t, tx.AddActivities([]store.Activity{decline, {Kind: store.ActivityOrder}, decline, decline}))
			return tx.AddRefusals([]*models.RefusedCheckout{{}, {}, {}})
		})
		for name, excess := range map[string]func(int) (store.Surplus, error){
			"attacks": d.ExcessAttacks, "declines": d.ExcessDeclines, "refusals": d.ExcessRefusals,
		} {
			for kept, want := range map[int][]int64{3: nil, 2: {1}} {
				if got := kit.Checked(d.Expired(kit.Checked(excess(kept))(t), 10))(t); !slices.Equal(got, want) {
					t.Errorf("with %d of 3 %s kept, %v expire", kept, name, got)
				}
			}
		}
	})
}

func TestAnOwnerHasAHundredSessionsAtMost(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		add := func(owner string, begun int, hashes ...string) {
			d.write(func(tx store.Tx) error {
				for i, hash := range hashes {
					session := store.Session{
						Who: store.SessionOwner{ID: owner}, BegunAt: at(begun), EndsAt: at(1000 + i),
					}
					kit.Must(t, tx.AddSession(hash, session))
				}
				return nil
			})
		}
		exists := func(hashes ...string) []bool {
			return mapped(hashes, func(hash string) bool { return kit.Checked(d.Session(hash))(t) != nil })
		}
		add("other", 0, "other")
		add("busy", 0, kit.Numbered("busy%d", 100)...)
		kit.Equal(t, exists("busy0", "other"), []bool{true, true})
		add("busy", 0, "one more")
		kit.Equal(t, exists("busy0", "busy1", "one more", "other"), []bool{false, true, true, true})
		add("late", 1001, "late")
		kit.Equal(t, exists("other", "busy1"), []bool{false, true})
	})
}

func TestCountersArePrunedByExpiryAndThenByNumber(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		subjects := []models.Fingerprint{1, 2, 3, 4}
		kit.Must(t, d.state.UpdateCounters(t.Context(), subjects, func(counters store.Counters) {
			for subject, counter := range counters {
				counter.ExpiresAt, counter.Unreported, counter.Revision = at(int(subject)).UnixMilli(), subject == 1, 1
			}
		}))
		for _, c := range []struct {
			second, most int
			want         []models.Fingerprint
		}{{2, 4, subjects}, {3, 4, []models.Fingerprint{1, 3, 4}}, {3, 2, subjects[2:]}} {
			kit.Must(t, d.state.PruneCounters(t.Context(), at(c.second), c.most))
			counters := kit.Checked(d.state.CountersAfter(t.Context(), 0))(t)
			left := mapped(counters, func(c *store.Counter) models.Fingerprint { return c.Subject })
			slices.Sort(left)
			kit.Equal(t, left, c.want)
		}
	})
}
