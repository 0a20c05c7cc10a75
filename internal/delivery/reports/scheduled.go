package reports

import (
	"cmp"
	"context"
	"maps"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const document = "report runs"

// runs has when each kind of report was last due. A kind that is off or new starts from now.
type runs map[models.ReportKind]time.Time

// RunDue makes, stores and mails the reports that are due, each on the last whole period before its time. However
// many runs were missed, only the latest is made up.
func (r *Reporter) RunDue(ctx context.Context) error {
	view, now := r.ledger.Store.View(ctx), r.ledger.Now()
	progress, progressErr := view.Progress()
	last, lastErr := store.Document[runs](view, document)
	scorer, err := ledger.Scorer(view)
	// After downtime the orders come first, or the report would be of an empty day.
	if err := cmp.Or(progressErr, lastErr, err); err != nil || !progress.Imported() {
		return err
	}
	settings, zone := scorer.Settings().Reports, scorer.Shop().Location()
	for _, kind := range []models.ReportKind{models.ReportDaily, models.ReportWeekly, models.ReportMonthly} {
		spec, off := background.ParseSchedule(map[models.ReportKind]string{models.ReportDaily: settings.Daily, models.ReportWeekly: settings.Weekly, models.ReportMonthly: settings.Monthly}[kind])
		var report *models.Report
		next := now
		switch {
		case off != nil && last[kind].IsZero():
			continue
		case off != nil:
			next = time.Time{}
		case last[kind].IsZero():
		case !spec.Due(last[kind], now, zone):
			continue
		default:
			due := latestRun(spec, last[kind], now, zone)
			start, _ := Period(kind, due, zone)
			if progress.SyncedAt.Before(start) {
				continue
			}
			if report, err = r.Make(ctx, kind, start.Add(-time.Second)); err != nil {
				return err
			}
		}
		if err := r.ledger.Update(ctx, func(c *ledger.Change) error { return r.record(c, kind, last[kind], next, report) }); err != nil {
			return err
		}
	}
	return nil
}

func latestRun(spec background.Schedule, last, now time.Time, zone *time.Location) time.Time {
	for spec.Due(last, now, zone) {
		last = spec.Next(last, zone)
	}
	return last
}

func (r *Reporter) record(c *ledger.Change, kind models.ReportKind, previous, next time.Time, report *models.Report) error {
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
		_, err = r.notifier.ByMail(c, to, notify.Message{Headline: title(report), Text: report.Text + "\n\nReview queue: " + r.notifier.PublicURL + "/holds"})
	}
	if err != nil {
		return err
	}
	return c.Tx.AddReport(report)
}
