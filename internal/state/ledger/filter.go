package ledger

import (
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	longestSearch   = 400
	mostSearchWords = 20
)

// CheckFilter refuses a filter that can only be a mistake, and gives it tidied.
func CheckFilter(f store.CustomerFilter) (_ store.CustomerFilter, err error) {
	switch {
	case f.MinScore != nil && f.MaxScore != nil && *f.MinScore > *f.MaxScore:
		return f, models.Invalid("filter.minScore", "(%d) is above filter.maxScore (%d)", *f.MinScore, *f.MaxScore)
	case f.MinReturnRate != nil && (*f.MinReturnRate < 0 || *f.MinReturnRate > 100):
		return f, models.Invalid("filter.minReturnRate", "is a percentage from 0 to 100, not %g", *f.MinReturnRate)
	case f.MinUnusualness != nil && (*f.MinUnusualness < 0 || *f.MinUnusualness > 100):
		return f, models.Invalid("filter.minUnusualness", "goes from 0 to 100, not %d", *f.MinUnusualness)
	case f.Search != nil && (len(*f.Search) > longestSearch || len(strings.Fields(*f.Search)) > mostSearchWords):
		return f, models.Errorf(models.CodeLimitExceeded, "filter.search", "a search has at most %d words and %d characters", mostSearchWords, longestSearch)
	}
	f.Segments, f.Signals = slices.Compact(slices.Sorted(slices.Values(f.Segments))), slices.Compact(slices.Sorted(slices.Values(f.Signals)))
	for _, segment := range f.Segments {
		if !slices.Contains(models.Segments(), segment) {
			return f, models.Invalid("filter.segments", "holds %.40q, but the segments are %v", segment, models.Segments())
		}
	}
	for _, code := range f.Signals {
		if !slices.Contains(engine.SignalCodes(), code) {
			return f, models.Invalid("filter.signals", "holds %.40q, but the codes are %s", code, strings.Join(engine.SignalCodes(), ", "))
		}
	}
	for _, code := range f.Concerns {
		if !slices.Contains(models.ConcernCodes(), models.ConcernCode(code)) {
			return f,
				models.Invalid("filter.concerns", "holds %.40q, but the codes are %v", code, models.ConcernCodes())
		}
	}
	f.Tags, err = TidyTags("filter.tags", f.Tags)
	return f, err
}
