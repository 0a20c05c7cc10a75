package engine

import (
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// bornFinished is how soon after its creation an importer has finished an order.
const bornFinished = time.Minute

// CouponsOf lists the coupons that the shopper entered. Store credit is none, and a renewal only repeats its own.
func (s *Scorer) CouponsOf(order *models.Order) []string {
	if order.Traces.Origin == models.OriginSubscription {
		return nil
	}
	if !slices.ContainsFunc(order.Coupons, s.isStoreCredit) {
		return order.Coupons
	}
	return slices.DeleteFunc(slices.Clone(order.Coupons), s.isStoreCredit)
}

func (s *Scorer) isStoreCredit(code string) bool {
	return slices.ContainsFunc(s.settings.Understanding.StoreCredit, func(pattern string) bool {
		return matchesWildcards(pattern, code)
	})
}

// matchesWildcards takes * for any text. Codes may hold what path.Match would read as more.
func matchesWildcards(pattern, text string) bool {
	first, rest, hasWildcard := strings.Cut(pattern, "*")
	text, starts := strings.CutPrefix(text, first)
	if !hasWildcard || !starts {
		return starts && text == ""
	}
	parts := strings.Split(rest, "*")
	for _, part := range parts[:len(parts)-1] {
		var found bool
		_, text, found = strings.Cut(text, part)
		if !found {
			return false
		}
	}
	return strings.HasSuffix(text, parts[len(parts)-1])
}

// ImportSigns is how much an order looks like an importer's.
type ImportSigns int

// The degrees, from none to all.
const (
	SeenAtCheckout ImportSigns = iota
	// Unwitnessed orders came from no checkout and no browser.
	Unwitnessed
	// FinishedAtOnce orders were also over as soon as they were made.
	FinishedAtOnce
	// Imported orders were made so by a program, or name their importer.
	Imported
)

// ImportSignsOf says how much an order looks like an importer's, whose dates may be those of the import.
func (s *Scorer) ImportSignsOf(order *models.Order) ImportSigns {
	origin := order.Traces.Origin
	fromCheckout := origin == models.OriginShopper && order.Traces.CreatedVia != ""
	switch {
	case !s.settings.Understanding.DetectImports:
		return SeenAtCheckout
	case origin == models.OriginImport:
		return Imported
	case fromCheckout, origin == models.OriginTill, origin == models.OriginSubscription,
		order.Fingerprints.UserAgent != 0:
		return SeenAtCheckout
	case !s.finishedAtOnce(order):
		return Unwitnessed
	case origin == models.OriginAPI:
		return Imported
	}
	return FinishedAtOnce
}

func (s *Scorer) finishedAtOnce(order *models.Order) bool {
	finished := order.CompletedAt
	meaning := s.StatusMeaning(order.Status)
	if finished.IsZero() && meaning != models.MeaningUnpaid && meaning != models.MeaningPaid {
		finished = order.ModifiedAt
	}
	return !finished.IsZero() && finished.Sub(order.CreatedAt) <= bornFinished
}

// timedByShopper reports whether the date of an order says anything about its customer's haste.
func (s *Scorer) timedByShopper(order *models.Order) bool {
	return order.Traces.Origin != models.OriginSubscription && s.ImportSignsOf(order) < FinishedAtOnce
}
