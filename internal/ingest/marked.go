package ingest

import (
	"fmt"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// No shop has abusers for more than this percentage of its regulars.
const mostPlausiblyMarked = 15

// markedWarnings tell of fixed rates that take the shop's ordinary returning for abuse.
func markedWarnings(view store.View, p store.Progress, settings models.Settings) ([]string, error) {
	if !p.Imported() || settings.Returns.CompareWithShop {
		return nil, nil
	}
	marked, err := view.SampleReturners(settings)
	if err != nil || !marked.Exceeds(mostPlausiblyMarked) {
		return nil, err
	}
	return []string{fmt.Sprintf("The return thresholds mark an implausible share of this shop's scored customers: "+
		"about %.0f%% are under %d for their returns, and %.0f%% are serial returners. Before a rule acts on the "+
		"scores, see the suggested settings (suggestedSettings), which judge customers against this shop.",
		models.Percentage(marked.Low, marked.Scored), settings.Segments.Caution,
		models.Percentage(marked.Serial, marked.Scored))}, nil
}
