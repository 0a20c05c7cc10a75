package ingest

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const malformedOrdersNamed = 20

// Phase is how far the first import has come.
type Phase string

const (
	PhaseWaiting Phase = "WAITING"
	PhaseReading Phase = "READING"
	PhaseScoring Phase = "SCORING"
	PhaseDone    Phase = "DONE"
)

// Import is the progress of the first import.
type Import struct {
	Phase       Phase
	OrdersRead  int
	OrdersTotal int
	Percent     float64
	FinishedAt  time.Time
}

// ImportOf reads the first import's progress. Copying rows, storing orders and scoring each take about a third of it.
func ImportOf(p store.Progress) Import {
	progress := Import{OrdersRead: p.Orders, OrdersTotal: max(p.ImportTotal, p.Orders), FinishedAt: p.ImportedAt}
	switch {
	case p.Imported():
		progress.Phase, progress.Percent, progress.OrdersTotal = PhaseDone, 100, p.Orders
	case p.ImportRead:
		progress.Phase = PhaseScoring
		progress.Percent = (200 + 0.97*models.Percentage(min(p.Rescore.Orders, p.Orders), p.Orders)) / 3
	case p.Cursor.Storage != "":
		progress.Phase = PhaseReading
		progress.Percent = (float64(p.ImportCopied) + models.Percentage(p.Orders, progress.OrdersTotal)) / 3
	default:
		progress.Phase = PhaseWaiting
	}
	progress.Percent = math.Floor(progress.Percent)
	return progress
}

// Status says how complete and how current Goodfaith's database is.
type Status struct {
	Orders           int
	Customers        int
	Import           Import
	LastSyncAt       time.Time
	LastComparisonAt time.Time
	DataAgeSeconds   *int
	ShopReadable     bool
	Rescoring        bool
	MalformedOrders  int
	Shop             *models.Shop
	AutomationPause  *models.Decision
	Freeze           *models.Freeze
	MassEdit         *MassEdit
	Warnings         []string

	// ReadStatus leaves these nil, since they need more than the database. App.Status fills them in.
	CheckoutProblem *string
	FreezeProblem   *string
}

func ReadStatus(view store.View, now time.Time) (*Status, error) {
	p, err := view.Progress()
	if err != nil {
		return nil, fmt.Errorf("load the progress of the import: %w", err)
	}
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return nil, err
	}
	malformed, malformedCount, err := view.MalformedOrders(malformedOrdersNamed)
	if err != nil {
		return nil, err
	}
	assumptions, err := assumptionWarnings(view, p, scorer, now)
	if err != nil {
		return nil, err
	}
	sample, err := thresholdWarnings(view, p, scorer.Settings())
	if err != nil {
		return nil, err
	}
	assumptions = append(assumptions, sample...)
	testers, err := view.CountCardTesters()
	if err != nil {
		return nil, err
	}
	p.Customers -= testers
	rescoring := p.Rescore != nil || p.Outdated() || (p.Imported() && p.ComparedAt.IsZero())
	status := &Status{
		Orders: p.Orders, Customers: p.Customers, Import: ImportOf(p), LastSyncAt: p.SyncedAt,
		LastComparisonAt: p.ComparedAt, ShopReadable: p.Failure == "",
		Rescoring: rescoring, MalformedOrders: int(malformedCount),
	}
	if !p.SyncedAt.IsZero() {
		status.DataAgeSeconds = new(max(int(now.Sub(p.SyncedAt).Seconds()), 0))
	}
	if shop := scorer.Shop(); shop.Storage != "" {
		status.Shop = &shop
	}
	switches, err := view.Switches()
	if err != nil {
		return nil, err
	}
	status.AutomationPause = switches.AutomationPause
	if switches.Freeze != nil && now.Before(switches.Freeze.Until) {
		status.Freeze = switches.Freeze
	}
	if status.MassEdit, err = waitingMassEdit(view); err != nil {
		return nil, err
	}
	ofAutomation, err := automationWarnings(view, status, now)
	status.Warnings = slices.Concat(ofAutomation, massEditWarnings(status.MassEdit), syncWarnings(p, now),
		restoreWarnings(p, now), faultWarnings(p), assumptions,
		currencyWarnings(p, scorer.Settings(), scorer.Shop()),
		malformedWarnings(malformed, status.MalformedOrders), LanguageWarnings(scorer.Shop()))
	return status, err
}
