package scenarios_test

import (
	"log/slog"
	"slices"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/lease"
)

func TestWorkGoesOnAfterAClockThatRanAhead(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Shoppers(1))
	onOrder := g.AddRule("ORDER_PLACED", "true", `actions: [{flag: {}}]`)
	hourly := g.AddRule("SCHEDULE", "true", kit.Hourly+`cooldownSeconds: 60, actions: [{tag: {tags: ["seen"]}}]`)
	comparisons := kit.Checked(background.ParseSchedule("@every 1h"))(t)
	work := func() {
		for _, job := range g.Jobs(time.Second, comparisons) {
			if slices.Contains([]string{"poll", "compare", "forecast", "scheduled rules", "reports"}, job.Name) {
				kit.Must(t, job.Run(t.Context()))
			}
		}
	}
	work()
	g.Clock.Advance(400 * day)
	work()
	g.Clock.Advance(2 * time.Minute)
	work()
	g.Clock.Advance(-400 * day)

	g.Change(kit.Orders(1, kit.Order(pat)))
	work()
	now := g.Clock.Now()
	kit.Equal(t, kit.Checked(g.Store.View(t.Context()).Progress())(t).ComparedAt, now)
	g.RuleLog(onOrder, "outcome").Is(t, `[{"outcome": "FIRED"}]`)
	g.Customer(pat, "tags").Is(t, `{"tags": ["seen"]}`)
	kit.Lacks(t, g.RuleLog(hourly, "reason").String(), "cooldown")
	kit.Equal(t, kit.Checked(training.NewVersions(g.Store.View(t.Context())).Latest())(t).From, now)

	reports := func() int { return len(g.Do(`{ reports { nodes { id } } }`).Get("reports.nodes").List()) }
	before := reports()
	g.Clock.Advance(8 * day)
	work()
	if reports() == before {
		t.Error("no report is made")
	}
}

func TestALeaseThatEndsFarAheadIsTakenOverOnlyOnceItsHolderIsSilent(t *testing.T) {
	t.Parallel()
	state := kit.OpenState(t, kit.NewState(t, kit.MySQLState))
	log := slog.New(slog.DiscardHandler)
	ahead, right := clock.NewManual(kit.SampleTime.Add(day)), clock.NewManual(kit.SampleTime)
	holder, other := lease.New(state, ahead, log), lease.New(state, right, log)
	for range 3 {
		ahead.Advance(lease.Term)
		right.Advance(lease.Term)
		kit.Must(t, holder.Claim(t.Context()))
		kit.Must(t, other.Claim(t.Context()))
		kit.Equal(t, other.Held(), false)
	}
	for _, wait := range []time.Duration{lease.Term - time.Second, time.Second} {
		right.Advance(wait)
		kit.Must(t, other.Claim(t.Context()))
		kit.Equal(t, other.Held(), wait == time.Second)
	}
}
