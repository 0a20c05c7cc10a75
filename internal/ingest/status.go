package ingest

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const malformedOrdersNamed = 20

// Phase is how far the first import has come.
type Phase string

// The phases of the first import.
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
		progress.Phase, progress.Percent = PhaseScoring, (200+0.97*models.Percentage(min(p.Pass.Orders, p.Orders), p.Orders))/3
	case p.Cursor.Storage != "":
		progress.Phase, progress.Percent = PhaseReading, (float64(p.ImportCopied)+models.Percentage(p.Orders, progress.OrdersTotal))/3
	default:
		progress.Phase = PhaseWaiting
	}
	progress.Percent = math.Floor(progress.Percent)
	return progress
}

// Status says how complete and how current the state is.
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
	Warnings         []string
}

// ReadStatus gives the status at a moment.
func ReadStatus(view store.View, now time.Time) (*Status, error) {
	p, err := view.Progress()
	if err != nil {
		return nil, err
	}
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return nil, err
	}
	malformed, malformedCount, err := view.MalformedOrders(malformedOrdersNamed)
	if err != nil {
		return nil, err
	}
	status := &Status{
		Orders: p.Orders, Customers: p.Customers, Import: ImportOf(p), LastSyncAt: p.SyncedAt, LastComparisonAt: p.ComparedAt,
		ShopReadable: p.Failure == "", Rescoring: p.Pass != nil, MalformedOrders: int(malformedCount),
	}
	if !p.SyncedAt.IsZero() {
		status.DataAgeSeconds = new(max(int(now.Sub(p.SyncedAt).Seconds()), 0))
	}
	if shop := scorer.Shop(); shop.Storage != "" {
		status.Shop = &shop
	}
	status.Warnings = slices.Concat(syncWarnings(p, now), currencyWarnings(p, scorer.Settings(), scorer.Shop()),
		malformedWarnings(malformed, status.MalformedOrders), LanguageWarnings(scorer.Shop()))
	return status, nil
}

func syncWarnings(p store.Progress, now time.Time) (warnings []string) {
	if p.Failure != "" {
		age := "Nothing has been imported yet."
		if !p.SyncedAt.IsZero() {
			age = fmt.Sprintf("The data is from %s, and %s old.", p.SyncedAt.UTC().Format(time.RFC3339), now.Sub(p.SyncedAt).Round(time.Second))
		}
		warnings = append(warnings, fmt.Sprintf("The shop's database cannot be read. %s Cause: %s.", age, p.Failure))
	} else if p.CompareFailure != "" {
		warnings = append(warnings, fmt.Sprintf("The last full comparison failed, and will be tried again. Cause: %s.", p.CompareFailure))
	}
	if p.Vanished > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d orders are missing from the shop. They are kept until the next full comparison agrees; "+
			"if they were deleted on purpose, run sync(full: true).", p.Vanished, p.Orders))
	}
	return warnings
}

func currencyWarnings(p store.Progress, settings models.Settings, shop models.Shop) (warnings []string) {
	for _, currency := range slices.Sorted(maps.Keys(p.Currencies)) {
		if currency == shop.Currency || slices.ContainsFunc(settings.ExchangeRates, func(r models.ExchangeRate) bool { return r.Currency == currency }) {
			continue
		}
		orders := 0
		for convertsTo, count := range p.Currencies[currency] {
			if convertsTo != shop.Currency {
				orders += count
			}
		}
		if orders > 0 {
			warnings = append(warnings, fmt.Sprintf("No exchange rate is known for %s, which leaves %d of the orders out of sums of money. "+
				"Add one to the setting exchangeRates.", currency, orders))
		}
	}
	return warnings
}

func malformedWarnings(orders []*models.Order, count int) (warnings []string) {
	for _, order := range orders {
		warnings = append(warnings, fmt.Sprintf("Order %d %s.", order.ID, strings.Join(order.Problems, "; and ")))
	}
	if count > len(orders) {
		warnings = append(warnings, fmt.Sprintf("%d orders are malformed in all. List them with orders(filter: {malformed: true}).", count))
	}
	return warnings
}

// LanguageWarnings says what is lost on a shop whose order notes are not in English.
func LanguageWarnings(shop models.Shop) []string {
	if shop.Language == "" || strings.HasPrefix(shop.Language, "en") {
		return nil
	}
	return []string{fmt.Sprintf("The shop's language is %s, and the gateways' dispute notes are recognised only in English. "+
		"Closed Stripe disputes are still found; open ones and those of WooPayments may be missed.", shop.Language)}
}
