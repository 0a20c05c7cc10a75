package engine

import (
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

// PersonalPrints gives those of an order's fingerprints that stand for a person or a household. No others link.
func (s *Scorer) PersonalPrints(order *models.Order) models.Fingerprints {
	prints, traces := order.Fingerprints, order.Traces
	if s.toPickupPoint(order) {
		if prints.BillingAddress == prints.ShippingAddress {
			prints.BillingAddress = 0
		}
		prints.ShippingAddress = 0
	}
	if traces.Origin != models.OriginShopper {
		prints.IP, prints.UserAgent, prints.Device = 0, 0, 0
	}
	if traces.Origin == models.OriginStaff || traces.Origin == models.OriginTill {
		prints.Account = 0 // it can be the cashier's, or one for all who walk in
	}
	if s.ignoresNetwork(traces.Network) || s.sharedValues[prints.IP] {
		prints.IP, prints.UserAgent, prints.Device = 0, 0, 0
	}
	if traces.TestPayment {
		prints.Payments = nil
	}
	if len(s.sharedValues) > 0 {
		s.dropShared(&prints)
	}
	return prints
}

func (s *Scorer) dropShared(prints *models.Fingerprints) {
	for _, value := range []*models.Fingerprint{
		&prints.ShippingAddress, &prints.BillingAddress, &prints.Phone, &prints.Mailbox, &prints.UserAgent,
		&prints.Account,
	} {
		if s.sharedValues[*value] {
			*value = 0
		}
	}
	prints.Payments = slices.DeleteFunc(slices.Clone(prints.Payments), func(value models.Fingerprint) bool {
		return s.sharedValues[value]
	})
}

func (s *Scorer) toPickupPoint(order *models.Order) bool {
	return order.Traces.Pickup != "" && !s.personalValues[order.Fingerprints.ShippingAddress]
}

// ignoresNetwork takes the name of a well-known network, or a range that the settings had when the order was read.
func (s *Scorer) ignoresNetwork(network string) bool {
	overrules := s.settings.Understanding
	if strings.Contains(network, "/") {
		return slices.Contains(overrules.SharedNetworks, network)
	}
	return network != "" && !slices.ContainsFunc(overrules.PersonalNetworks, func(name string) bool {
		return strings.EqualFold(name, network)
	})
}

// destination is where an order was sent, as far as that says anything about the customer.
func (s *Scorer) destination(order *models.Order) (address models.Fingerprint, country string) {
	address = order.Fingerprints.ShippingAddress
	if s.toPickupPoint(order) || s.sharedValues[address] {
		return 0, ""
	}
	return address, order.ShippingCountry
}

// HoldingsOnceAccepted lists the fingerprints that an order will give if the shop takes it on, sorted by value.
func (s *Scorer) HoldingsOnceAccepted(order *models.Order) []models.Holding {
	return s.holdings([]*models.Order{order}, func(*models.Order) bool { return true })
}
