package engine

import (
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/models"
)

var defaultCountedStatuses = slices.Sorted(slices.Values(models.DefaultSettings().CountedStatuses))

// understand lays the merchant's word over the shop's habits.
func (s *Scorer) understand() {
	overrules := s.settings.Understanding
	s.meanings = statuses.CoreMeanings()
	for _, label := range s.shop.Habits.SentLabels {
		s.meanings[label] = models.MeaningSent
	}
	maps.Copy(s.meanings, s.shop.Habits.Statuses)
	s.saysGoodsCameBack, s.heldAsUnsent = map[string]bool{}, map[string]bool{}
	for status := range s.shop.Habits.Statuses {
		s.saysGoodsCameBack[status] = statuses.OfName(status) == models.MeaningReturned && !statuses.NamesRefund(status)
	}
	for _, entry := range overrules.Statuses {
		s.meanings[entry.Status] = entry.Meaning
		s.heldAsUnsent[entry.Status] = statuses.IsHeldAsUnsent(entry)
		s.saysGoodsCameBack[entry.Status] = entry.Meaning == models.MeaningReturned && !statuses.NamesRefund(entry.Status)
	}
	s.leavesOrdersOpen = s.shop.Habits.LeavesOrdersOpen
	if overrules.CompletesOrders == models.AnswerYes || overrules.CompletesOrders == models.AnswerNo {
		s.leavesOrdersOpen = overrules.CompletesOrders == models.AnswerNo
	}
	counted := s.settings.CountedStatuses
	if !slices.Equal(slices.Sorted(slices.Values(counted)), defaultCountedStatuses) {
		s.ownCountedStatuses = counted
	}
	s.countsWhilePaid = slices.ContainsFunc(s.ownCountedStatuses, func(status string) bool {
		return s.StatusMeaning(status) == models.MeaningPaid
	})
	s.sharedValues = fingerprintSet(overrules.SharedValues)
	s.personalValues = fingerprintSet(overrules.PersonalValues)
}

// CompletesOrders reports whether the shop marks the orders that it has sent.
func (s *Scorer) CompletesOrders() bool { return !s.leavesOrdersOpen }

func fingerprintSet(texts []string) map[models.Fingerprint]bool {
	set := make(map[models.Fingerprint]bool, len(texts))
	for _, text := range texts {
		if value, valid := models.ParseFingerprint(text); valid {
			set[value] = true
		}
	}
	return set
}

// ordinary judges by WooCommerce's own statuses and the default settings, for the functions that are given no shop.
var ordinary = New(models.DefaultSettings(), models.Shop{})
