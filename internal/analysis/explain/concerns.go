package explain

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const mostNamed = 3

// Concern is one fact that deserves a look.
type Concern struct {
	Code          models.ConcernCode
	Label, Reason string
	LinkedIDs     []string
}

var concernLabels = map[models.ConcernCode]string{
	models.ConcernDisputeLost:    "Lost dispute",
	models.ConcernDisputeOpen:    "Open dispute",
	models.ConcernLinkedBlocked:  "Linked to blocked",
	models.ConcernLinkedHighRisk: "Linked to high risk",
	models.ConcernAllReturned:    "Returned everything",
	models.ConcernRefusedParcels: "Refused parcels",
	models.ConcernCouponReused:   "Coupon reused",
	models.ConcernBlockOutdated:  "Block to review",
	models.ConcernEmailBorrowed:  "Borrowed email",
	models.ConcernNearBlock:      "Near a blocked address",
}

// Standing returns the segment to show for a customer. For an unscored customer it says why there is none.
func Standing(customer *models.Customer) string {
	codes := customer.Concerns()
	switch {
	case customer.Own.Scored || customer.Allowlisted():
		return string(customer.Rating().Segment)
	case customer.Own.Placeholder:
		return "Placeholder email"
	case len(codes) > 0:
		return concernLabels[codes[0]]
	}
	return "New"
}

// ConcernLabels gives a few words for each of a customer's concerns.
func ConcernLabels(customer *models.Customer) (all []string) {
	for _, code := range customer.Concerns() {
		all = append(all, concernLabels[code])
	}
	return all
}

// LoadConcerns describes a customer's concerns. It reads the linked accounts if a concern is about them.
func LoadConcerns(view store.View, customer *models.Customer) ([]Concern, error) {
	if !NeedsLinkedAccounts(customer) {
		return Concerns(customer, nil), nil
	}
	links, err := view.Links([]string{customer.ID})
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, link := range links[customer.ID] {
		if link.Dismissal == nil {
			ids = append(ids, link.LinkedID)
		}
	}
	found, err := view.Customers(ids)
	var linked []*models.Customer
	for _, id := range ids {
		if found[id] != nil {
			linked = append(linked, found[id])
		}
	}
	return Concerns(customer, linked), err
}

// NeedsLinkedAccounts reports whether any of a customer's concerns is about a linked account.
func NeedsLinkedAccounts(customer *models.Customer) bool {
	n := customer.Neighbours
	return n.Blocked+n.HighRisk+n.EarlierCoupons > 0
}

// Concerns describes a customer's concerns, given the accounts that are linked to them.
func Concerns(customer *models.Customer, linked []*models.Customer) (all []Concern) {
	for _, code := range customer.Concerns() {
		concern := Concern{Code: code, Label: concernLabels[code]}
		var about []*models.Customer
		for _, other := range linked {
			if isAbout(code, engine.NeighbourOf(customer, other)) {
				about = append(about, other)
				concern.LinkedIDs = append(concern.LinkedIDs, other.ID)
			}
		}
		concern.Reason = concernReason(code, customer, about)
		all = append(all, concern)
	}
	return all
}

func isAbout(code models.ConcernCode, neighbour models.Neighbours) bool {
	return (code == models.ConcernLinkedBlocked && neighbour.Blocked > 0) ||
		(code == models.ConcernLinkedHighRisk && neighbour.HighRisk > 0) ||
		(code == models.ConcernCouponReused && neighbour.EarlierCoupons > 0)
}

func concernReason(code models.ConcernCode, customer *models.Customer, about []*models.Customer) string {
	stats := customer.Own.Stats
	switch code {
	case models.ConcernEmailBorrowed:
		return "Typed another customer's email over a blocked address, phone, account or card"
	case models.ConcernNearBlock:
		return "Ordered with an address that was blocked, with a flat number added. This may be a neighbour"
	case models.ConcernDisputeLost:
		return fmt.Sprintf("The shop lost %s", text.Count(stats.DisputesLost, "dispute"))
	case models.ConcernDisputeOpen:
		return fmt.Sprintf("Has %s", text.Count(stats.DisputesOpen, "open dispute"))
	case models.ConcernLinkedBlocked:
		return fmt.Sprintf("Linked to %s%s",
			text.Count(customer.Neighbours.Blocked, "blocked account"), emailList(about))
	case models.ConcernLinkedHighRisk:
		return fmt.Sprintf("Linked to %s%s",
			text.Count(customer.Neighbours.HighRisk, "high-risk account"), emailList(about))
	case models.ConcernAllReturned:
		return fmt.Sprintf("Returned all %d orders in full", stats.Orders)
	case models.ConcernRefusedParcels:
		if stats.RefusedParcels > 0 {
			return fmt.Sprintf("Refused %s", text.Count(stats.RefusedParcels, "cash-on-delivery parcel"))
		}
		return fmt.Sprintf("%d cash-on-delivery orders were cancelled, and their parcels may have been refused",
			stats.CancelledOnDelivery)
	case models.ConcernCouponReused:
		coupon := "a coupon"
		if len(about) > 0 {
			coupon = fmt.Sprintf("the coupon %q", engine.ReusedCoupon(customer.Coupons, about[0].Coupons).Code)
		}
		return "Used " + coupon + " that a linked account had used already" + emailList(about)
	case models.ConcernBlockOutdated:
		return fmt.Sprintf("Blocked by %s on figures that have since been corrected: the score was %d, and is now %d",
			customer.Block.By, customer.Corrected.Score, customer.Computed.Score)
	}
	return concernLabels[code]
}

func emailList(customers []*models.Customer) string {
	if len(customers) == 0 {
		return ""
	}
	var names []string
	for _, customer := range customers[:min(len(customers), mostNamed)] {
		names = append(names, cmp.Or(customer.Email, "an erased customer"))
	}
	if more := len(customers) - mostNamed; more > 0 {
		names = append(names, fmt.Sprintf("and %d more", more))
	}
	return ": " + strings.Join(names, ", ")
}
