package ledger_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestEveryLogIsBounded(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSmall(t, kind, kit.Orders(1, kit.Order(pat)))
		g.Do(`mutation { updateSettings(input: {retention: {evaluationsPerRule: 2}}) { minimumOrders } }`)
		rule := g.AddRule("SCHEDULE", "true", kit.Hourly+`actions: [{flag: {}}, {email: {to: ["a@example.com"]}}]`)
		for range 3 {
			g.RunHourly()
		}
		kit.Must(t, g.Ledger.Update(t.Context(), func(c *ledger.Change) error {
			for range 1100 {
				c.Record(models.EventRuleFired, g.ID(pat), models.Event{})
			}
			return c.Tx.AddReport(&models.Report{ID: 1, Kind: models.ReportDaily, To: c.Now})
		}))
		sizes := func() []int {
			kit.Must(t, g.Ledger.Expire(t.Context()))
			view := g.Store.View(t.Context())
			firings, err := view.CountEvents(store.EventFilter{Kinds: []models.EventKind{models.EventRuleFired}})
			kit.Must(t, err)
			flags, err := view.CountEvents(store.EventFilter{Kinds: store.LabelEventKinds})
			kit.Must(t, err)
			reports, err := view.Reports(nil, 0, -1)
			kit.Must(t, err)
			audit, err := view.AuditLog(0, 1)
			kit.Must(t, err)
			outward, err := view.OutwardActions(1, time.Time{}, g.Clock.Now().Add(time.Hour))
			kit.Must(t, err)
			return []int{len(g.RuleLog(rule, "id").List()), len(reports), len(audit), len(outward), firings, flags}
		}
		kit.Equal(t, sizes(), []int{2, 1, 1, 3, 50, 1})
		g.Clock.Advance(6 * 365 * day)
		kit.Equal(t, sizes(), []int{0, 0, 0, 0, 50, 1})
	})
}

// addOneOfEach stores one record of every kind that can expire, and two that cannot.
func (b *bare) addOneOfEach() {
	b.t.Helper()
	b.do(func(c *ledger.Change) error {
		now, sent := c.Now, []models.ActionResult{{Kind: models.ActionEmail, JobID: 1}}
		c.Record(models.EventOrderAlert, ann, models.Event{})
		c.Record(models.EventBlocked, ann, models.Event{})
		return errors.Join(
			c.Tx.AddEvaluations([]*models.Evaluation{{ID: 1, RuleID: 1, At: now, Actions: sent}}),
			c.Tx.PutJob(&models.Job{ID: 1, Status: models.JobDelivered, CreatedAt: now}),
			c.Tx.PutJob(&models.Job{ID: 2, Status: models.JobPending, CreatedAt: now}),
			c.Tx.AddReport(&models.Report{ID: 1, Kind: models.ReportDaily, To: now}),
			c.Tx.Audit(now, robin, "TESTED", ""),
			c.Tx.AddRefusals([]*models.RefusedCheckout{{At: now}}),
			c.Tx.AddActivities([]store.Activity{{At: now.Unix(), Kind: store.ActivityReportedDecline}}),
			c.Tx.PutAwaitedHold(&store.AwaitedHold{EvaluationID: 1, CustomerID: ann, At: now}),
			c.Tx.PutBlocks([]*models.Block{{ID: 1, Until: now}}),
			c.Tx.StartCooldown(1, ann, now, now.Add(time.Hour)),
		)
	})
}

// afterExpiry names those of addOneOfEach's records that are left once the retention job has run.
func (b *bare) afterExpiry() (left []string) {
	t, view := b.t, b.view
	t.Helper()
	kit.Must(t, b.Expire(t.Context()))
	events := b.storedEvents()
	for name, exists := range map[string]bool{
		"evaluation":     kit.Checked(view.CountEvaluations(store.EvaluationFilter{}))(t) > 0,
		"outward action": kit.Checked(view.CountOutwardActions(1, time.Time{}))(t) > 0,
		"delivery":       kit.Checked(view.Job(1))(t) != nil,
		"pending job":    kit.Checked(view.Job(2))(t) != nil,
		"report":         len(kit.Checked(view.Reports(nil, 0, 1))(t)) > 0,
		"audit entry":    len(kit.Checked(view.AuditLog(0, 1))(t)) > 0,
		"refusal":        kit.Checked(view.CountRefusals(store.RefusalFilter{}))(t) > 0,
		"activity":       len(kit.Checked(view.ReportedDeclines(nil))(t)) > 0,
		"awaited hold":   len(kit.Checked(view.AwaitedHolds([]string{ann}))(t)) > 0,
		"ended block":    kit.Checked(view.HasBlocks())(t),
		"cooldown":       !kit.Checked(view.LastFired(1, ann))(t).IsZero(),
		"alert":          slices.Contains(events, models.EventOrderAlert),
		"label's event":  slices.Contains(events, models.EventBlocked),
	} {
		if exists {
			left = append(left, name)
		}
	}
	slices.Sort(left)
	return left
}

func TestEachRecordIsKeptForItsPeriodAndNoLonger(t *testing.T) {
	t.Parallel()
	type periods = map[time.Duration][]string
	for name, c := range map[string]struct {
		settings object
		expiring periods
		forEver  []string
	}{
		"the defaults": {nil, periods{
			30 * day: {"evaluation", "delivery", "refusal"}, 730 * day: {"report"},
			1825 * day: {"audit entry", "outward action"},
		}, []string{"alert"}},
		"a period for each": {
			object{
				"evaluationDays": 2, "deliveryDays": 3, "eventDays": 4, "reportDays": 5, "auditDays": 6, "refusalDays": 8,
			},
			periods{
				2 * day: {"evaluation"}, 3 * day: {"delivery"}, 4 * day: {"alert"}, 5 * day: {"report"},
				6 * day: {"audit entry", "outward action"}, 8 * day: {"refusal"},
			}, nil,
		},
		"zero is for ever": {
			object{"evaluationDays": 0, "deliveryDays": 0, "reportDays": 0, "auditDays": 0},
			periods{30 * day: {"refusal"}},
			[]string{"evaluation", "delivery", "alert", "report", "audit entry", "outward action"},
		},
	} {
		maps.Copy(c.expiring, periods{
			time.Hour: {"cooldown"}, 25 * time.Hour: {"ended block"}, 7 * day: {"awaited hold"}, 32 * day: {"activity"},
			100 * 365 * day: nil,
		})
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
				b := newBare(t, kind)
				if c.settings != nil {
					b.configure(object{"retention": c.settings})
				}
				b.addOneOfEach()
				for _, period := range slices.Sorted(maps.Keys(c.expiring)) {
					for _, age := range []time.Duration{period, period + time.Second} {
						want := slices.Concat(c.forEver, []string{"pending job", "label's event"})
						for kept, names := range c.expiring {
							if age <= kept {
								want = append(want, names...)
							}
						}
						slices.Sort(want)
						b.clock.Advance(kit.SampleTime.Add(age).Sub(b.Now()))
						if got := b.afterExpiry(); !slices.Equal(got, want) {
							t.Errorf("after %v, %q are left, want %q", age, got, want)
						}
					}
				}
			})
		})
	}
}

func TestTrimmingARulesLogSparesWhatItsHourlyLimitCounts(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	b.configure(object{"retention": object{"evaluationsPerRule": 1}})
	b.do(func(c *ledger.Change) error {
		kit.Must(t, c.Tx.PutRule(&models.Rule{ID: 1, Deleted: true}))
		return c.Tx.AddEvaluations([]*models.Evaluation{
			{ID: 1, RuleID: 1, At: c.Now, Severe: true}, {ID: 2, RuleID: 1, At: c.Now}, {ID: 3, RuleID: 1, At: c.Now},
		})
	})
	for _, step := range []struct {
		wait time.Duration
		left int
	}{{time.Hour - time.Second, 2}, {time.Second, 1}} {
		b.clock.Advance(step.wait)
		kit.Must(t, b.Expire(t.Context()))
		kit.Equal(t, kit.Checked(b.view.CountEvaluations(store.EvaluationFilter{}))(t), step.left)
	}
}

func TestAHundredThousandAttacksAndRefusalsAreKept(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	const ids = "WITH RECURSIVE ids(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids WHERE id < 100001) "
	kit.RunOnFile(t, b.Store.String(), fmt.Sprintf(`
		%[1]s INSERT INTO goodfaith_events (id, customer_id, at, kind, order_id, body)
		SELECT id, '', %[2]d, '%[3]s', 0, x'a0' FROM ids;
		%[1]s INSERT INTO goodfaith_refusals (id, at, reference, reason, customer_id, related_id, order_id, body)
		SELECT id, %[2]d, '', '', '', '', 0, x'a0' FROM ids`, ids, b.Now().Unix(), models.EventCardTestingAttack))
	kit.Must(t, b.Expire(t.Context()))
	kit.Equal(t, kit.Checked(b.view.CountEvents(store.EventFilter{}))(t), 100_000)
	kit.Equal(t, kit.Checked(b.view.CountRefusals(store.RefusalFilter{}))(t), 100_000)
	kit.Equal(t, len(kit.Checked(b.view.Events(store.EventFilter{}, 2, 1))(t)), 0) // the oldest has gone
}
