package ingest

import (
	"fmt"
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

const stuckOrdersNamed = 5

// faultWarnings tell of errors that are Goodfaith's own, or its state's, and not the shop's.
func faultWarnings(p store.Progress) (warnings []string) {
	if p.OwnFailure != "" {
		const failing = "Goodfaith fails to take in the shop's changes, by an error of its own, and keeps trying."
		warnings = append(warnings, fmt.Sprintf("%s Cause: %s.", failing, p.OwnFailure))
	}
	ids := slices.Sorted(maps.Keys(p.Stuck))
	for _, id := range ids[:min(len(ids), stuckOrdersNamed)] {
		const stuck = "cannot be taken in, and is tried again at each poll. The others go on."
		warnings = append(warnings, fmt.Sprintf("The order with the id %d %s Cause: %s.", id, stuck, p.Stuck[id]))
	}
	if len(ids) > stuckOrdersNamed {
		warnings = append(warnings, fmt.Sprintf("%d orders cannot be taken in, in all.", len(ids)))
	}
	return warnings
}
