package advice

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Understanding is what the census shows, with the merchant's word laid over it.
type Understanding struct {
	Statuses                                 []Status
	CompletesOrders, InferredCompletesOrders bool
	CompletionEvidence                       string
	Networks                                 []Network
	SharedValues                             []string
	ImpossibleDates                          int
	LastImport                               *models.ImportRun

	view      store.View
	overrules models.UnderstandingSettings
}

// Status is what one status is taken to mean.
type Status struct {
	Status                   string
	Orders                   int
	Meaning, InferredMeaning models.Meaning
	Overruled                bool
	Assumed                  bool // it is not one of WooCommerce's own
	Evidence                 string
}

// Network is a CDN, a relay or a range of the settings.
type Network struct {
	Name                    string
	Orders                  int
	FromSettings, Overruled bool
}

// ReadUnderstanding gives the summary at a moment.
func ReadUnderstanding(view store.View, now time.Time) (*Understanding, error) {
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return nil, err
	}
	progress, err := view.Progress()
	if err != nil {
		return nil, err
	}
	overrules := scorer.Settings().Understanding
	findings := statuses.Infer(progress.Census, overrules.Statuses, now)
	s := &Understanding{
		CompletesOrders: scorer.CompletesOrders(), InferredCompletesOrders: !findings.Habits.LeavesOrdersOpen,
		CompletionEvidence: findings.Completion, Networks: networks(progress.Census, overrules),
		SharedValues: overrules.SharedValues, ImpossibleDates: progress.Census.Misdated,
		view: view, overrules: overrules,
	}
	for _, found := range findings.Statuses {
		isIt := func(entry models.StatusMeaning) bool { return entry.Status == found.Status }
		s.Statuses = append(s.Statuses, Status{
			Status: found.Status, Orders: found.Orders, Evidence: found.Evidence,
			Meaning: scorer.StatusMeaning(found.Status), InferredMeaning: found.Meaning,
			Overruled: slices.ContainsFunc(overrules.Statuses, isIt), Assumed: statuses.Core(found.Status) == "",
		})
	}
	if progress.LastImport.Orders > 0 {
		s.LastImport = &progress.LastImport
	}
	return s, nil
}

func networks(census statuses.Census, overrules models.UnderstandingSettings) (all []Network) {
	for _, name := range slices.Sorted(maps.Keys(census.Networks)) {
		if strings.Contains(name, "/") {
			continue
		}
		isIt := func(personal string) bool { return strings.EqualFold(personal, name) }
		overruled := slices.ContainsFunc(overrules.PersonalNetworks, isIt)
		all = append(all, Network{Name: name, Orders: census.Networks[name], Overruled: overruled})
	}
	for _, name := range overrules.SharedNetworks {
		all = append(all, Network{Name: name, Orders: census.Networks[name], FromSettings: true})
	}
	return all
}
