// Package reports sums up the shop's days, weeks and months, and mails the sums on a schedule.
package reports

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/overview"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type Reporter struct {
	ledger   *ledger.Ledger
	overview *overview.Cache
	notifier notify.Notifier
}

// NewReporter returns a Reporter that takes its figures from the overview.
func NewReporter(l *ledger.Ledger, figures *overview.Cache, notifier notify.Notifier) *Reporter {
	return &Reporter{l, figures, notifier}
}

// Period gives the calendar day, week from Monday, or month in which a moment lies.
func Period(kind models.ReportKind, at time.Time, zone *time.Location) (from, to time.Time) {
	year, month, day := at.In(zone).Date()
	from = time.Date(year, month, day, 0, 0, 0, 0, zone)
	switch kind {
	case models.ReportWeekly:
		from = from.AddDate(0, 0, -(int(from.Weekday())+6)%7)
		return from, from.AddDate(0, 0, 7)
	case models.ReportMonthly:
		from = from.AddDate(0, 0, 1-day)
		return from, from.AddDate(0, 1, 0)
	}
	return from, from.AddDate(0, 0, 1)
}

// Make sums up the period in which a moment lies, as things stand now.
func (r *Reporter) Make(ctx context.Context, kind models.ReportKind, at time.Time) (*models.Report, error) {
	view := r.ledger.Store.View(ctx)
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return nil, err
	}
	report := &models.Report{Kind: kind, MadeAt: r.ledger.Now()}
	report.From, report.To = Period(kind, at, scorer.Shop().Location())
	snapshot, err := r.overview.Recent(ctx)
	if ended := !report.To.After(report.MadeAt); err == nil && ended && snapshot.At.Before(report.To) {
		snapshot, err = r.overview.Current(ctx)
	}
	if err != nil {
		return nil, err
	}
	report.Activity = snapshot.Between(report.From, report.To)
	for kind, count := range map[models.EventKind]*int{
		models.EventOrderAlert: &report.Alerts, models.EventBlocked: &report.Blocks,
		models.EventCardTestingAttack: &report.Attacks,
	} {
		filter := store.EventFilter{Kinds: []models.EventKind{kind}, From: &report.From, Before: &report.To}
		if *count, err = view.CountEvents(filter); err != nil {
			return nil, err
		}
	}
	if err := addHolds(view, report); err != nil {
		return nil, err
	}
	report.Text = text(report, scorer)
	return report, nil
}

func addHolds(view store.View, report *models.Report) error {
	holds, err := view.Holds(store.HoldFilter{CreatedFrom: &report.From, CreatedBefore: &report.To}, 0, -1)
	if err != nil {
		return fmt.Errorf("load the holds: %w", err)
	}
	rules, err := view.Rules()
	if err != nil {
		return fmt.Errorf("load the rules: %w", err)
	}
	byRule := map[int64]*models.RuleHolds{0: {Name: "Screening"}}
	for _, rule := range rules {
		byRule[rule.ID] = &models.RuleHolds{RuleID: rule.ID, Name: rule.Name}
	}
	for _, hold := range holds {
		report.Holds.Add(hold.Status, 1)
		byRule[hold.RuleID].Holds.Add(hold.Status, 1)
		if hold.Status == models.HoldCancelled && hold.Value != nil {
			report.CancelledValue = report.CancelledValue.Add(*hold.Value)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(byRule)) {
		if byRule[id].Holds.Held > 0 {
			report.Rules = append(report.Rules, *byRule[id])
		}
	}
	return nil
}

func title(report *models.Report) string {
	switch report.Kind {
	case models.ReportWeekly:
		return "Weekly digest for the week of " + report.From.Format("2 January 2006")
	case models.ReportMonthly:
		return "Monthly summary for " + report.From.Format("January 2006")
	}
	return "Daily digest for " + report.From.Format("Monday, 2 January 2006")
}

func text(report *models.Report, scorer *engine.Scorer) string {
	activity, holds := report.Activity, report.Holds
	lines := []string{
		title(report), "",
		fmt.Sprintf("Orders: %d, worth %s", activity.Orders, scorer.Money(activity.OrderValue)),
		fmt.Sprintf("Refunds: %d, worth %s", activity.Refunds, scorer.Money(activity.RefundValue)),
		fmt.Sprintf("Disputes opened: %d (%.2f%% of orders)",
			activity.Disputes, models.Percentage(activity.Disputes, activity.Orders)), "",
		fmt.Sprintf("Alerts: %d", report.Alerts),
		fmt.Sprintf("Orders held: %d, of which %d released, %d cancelled (worth %s) and %d still to review",
			holds.Held, holds.Released, holds.Cancelled, scorer.Money(report.CancelledValue), holds.Open),
	}
	for _, rule := range report.Rules {
		lines = append(lines,
			fmt.Sprintf("  %s: %d held, %.0f%% released", rule.Name, rule.Holds.Held, rule.Holds.ReleasedShare()))
	}
	lines = append(lines, fmt.Sprintf("Customers blocked: %d", report.Blocks))
	lines = append(lines, fmt.Sprintf("Card-testing lockouts: %d", report.Attacks))
	return strings.Join(lines, "\n")
}

const document = "report runs"

// runs records when each kind of report was last due. A kind that is new or was switched off starts from now.
type runs map[models.ReportKind]time.Time

// RunDue makes, stores and mails the reports that are due. Each covers the last whole period before its scheduled time.
// If several runs were missed, only the latest is made.
func (r *Reporter) RunDue(ctx context.Context) error {
	view := r.ledger.Store.View(ctx)
	progress, err := view.Progress()
	if err != nil || !progress.Imported() {
		return err
	}
	last, err := store.Document[runs](view, document)
	if err != nil {
		return fmt.Errorf("load the times of the last reports: %w", err)
	}
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return err
	}
	now, settings, zone := r.ledger.Now(), scorer.Settings().Reports, scorer.Shop().Location()
	schedules := []string{settings.Daily, settings.Weekly, settings.Monthly}
	for i, kind := range []models.ReportKind{models.ReportDaily, models.ReportWeekly, models.ReportMonthly} {
		spec, off := background.ParseSchedule(schedules[i])
		var report *models.Report
		next := now
		switch {
		case off != nil && last[kind].IsZero():
			continue
		case off != nil:
			next = time.Time{}
		case last[kind].IsZero(), clock.IsAhead(last[kind], now):
		case !spec.Due(last[kind], now, zone):
			continue
		default:
			start, _ := Period(kind, latestRun(spec, last[kind], now, zone), zone)
			if progress.SyncedAt.Before(start) {
				continue // after downtime the orders must be read first, or the report would show an empty day
			}
			if report, err = r.Make(ctx, kind, start.Add(-time.Second)); err != nil {
				return fmt.Errorf("make the %s report: %w", kind, err)
			}
		}
		err := r.ledger.Update(ctx, func(c *ledger.Change) error { return r.record(c, kind, last[kind], next, report) })
		if err != nil {
			return fmt.Errorf("store the %s report: %w", kind, err)
		}
	}
	return nil
}

func latestRun(spec background.Schedule, last, now time.Time, zone *time.Location) time.Time {
	for !spec.Next(last, zone).After(now) {
		last = spec.Next(last, zone)
	}
	return last
}

func (r *Reporter) record(
	c *ledger.Change, kind models.ReportKind, previous, next time.Time, report *models.Report,
) error {
	last, err := store.Document[runs](c.Tx.View, document)
	if err != nil || !last[kind].Equal(previous) { // another replica was quicker
		return err
	}
	updated := runs{}
	maps.Copy(updated, last)
	updated[kind] = next
	if err := c.Tx.PutDocument(document, updated); err != nil || report == nil {
		return err
	}
	report.ID = c.NextID("report")
	if to := c.Scorer.Settings().Reports.Recipients; len(to) > 0 {
		body := report.Text + "\n\nReview queue: " + r.notifier.PublicURL + "/holds"
		if _, err := r.notifier.ByMail(c, to, notify.Message{Headline: title(report), Text: body}); err != nil {
			return err
		}
	}
	return c.Tx.AddReport(report)
}
