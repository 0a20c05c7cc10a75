package store

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// MarkedCustomers lists, in order, those who are blocked, allowlisted or flagged, or were given a mark in a period.
func (v View) MarkedCustomers(from, before time.Time) ([]string, error) {
	var ids []string
	events := v.filterEvents(EventFilter{Kinds: MarkKinds, From: &from, Before: &before})
	if err := events.Distinct().Pluck("customer_id", &ids).Error; err != nil {
		return nil, err
	}
	for _, column := range []string{"blocked", "allowlisted", "flagged"} {
		var marked []string
		if err := whereFlag(v.db.Model(&customerRow{}), column, new(true)).Pluck("id", &marked).Error; err != nil {
			return nil, err
		}
		ids = append(ids, marked...)
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

// MarksOf loads the events of MarkKinds of some customers, oldest first.
func (v View) MarksOf(customerIDs []string) (map[string][]models.Event, error) {
	byCustomer := map[string][]models.Event{}
	for _, list := range lists(customerIDs) {
		// The COALESCE keeps SQLite from reading every customer's marks by their kind.
		marks := v.db.Where("customer_id IN "+list+" AND COALESCE(kind, '') IN ?", MarkKinds)
		events, err := findEvents(marks.Order("id"))
		if err != nil {
			return nil, err
		}
		for _, event := range events {
			byCustomer[event.CustomerID] = append(byCustomer[event.CustomerID], event)
		}
	}
	return byCustomer, nil
}

// BlockedAliases lists the blocked customers who share a mailbox.
func (v View) BlockedAliases(mailbox models.Fingerprint) (map[string]*models.Customer, error) {
	var ids []string
	query := v.db.Model(&customerRow{}).Where("blocked = 1 AND mailbox = ? AND mailbox <> 0", int64(mailbox))
	if err := query.Pluck("id", &ids).Error; err != nil {
		return nil, err
	}
	return v.Customers(ids)
}
