package ledger

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/goodfaith-dev/goodfaith/models"
)

const longestReason = 1000

// Customers loads customers in the order given, each once, and fails if any of them does not exist.
func (c *Change) Customers(ids []string) ([]*models.Customer, error) {
	found, err := c.Tx.Customers(ids)
	if err != nil {
		return nil, err
	}
	var customers []*models.Customer
	taken := map[string]bool{}
	for _, id := range ids {
		if found[id] == nil {
			return nil, NoSuchCustomer(id)
		}
		if !taken[id] {
			customers, taken[id] = append(customers, found[id]), true
		}
	}
	return customers, nil
}

// NoSuchCustomer is the error for an id that names nobody.
func NoSuchCustomer(id string) error {
	return models.Errorf(models.CodeNotFound, "id", "no customer has the id %.40q; look the id up with customer(email:) or customers", id)
}

// Decide makes the record of a decision that is taken now.
func (c *Change) Decide(by models.Actor, reason string) (*models.Decision, error) {
	reason = strings.TrimSpace(reason)
	if length := utf8.RuneCountInString(reason); length > longestReason {
		return nil, models.Errorf(models.CodeLimitExceeded, "reason", "reason has %d characters, and the limit is %d", length, longestReason)
	}
	return &models.Decision{At: c.Now, By: by.Name, Reason: reason, RuleID: by.RuleID, KeyID: by.KeyID}, nil
}

// eventBy starts the event that tells of a mark on a customer.
func eventBy(by models.Actor, detail string) models.Event {
	return models.Event{Actor: by.Name, RuleID: by.RuleID, KeyID: by.KeyID, Detail: detail}
}

// Listing is the merchant's verdict on a customer.
type Listing int

// The two listings. Each replaces the other.
const (
	Blocklist Listing = iota
	Allowlist
)

var listingEvents = map[Listing][2]models.EventKind{
	Blocklist: {models.EventBlocked, models.EventUnblocked},
	Allowlist: {models.EventAllowlisted, models.EventAllowlistRemoved},
}

func (l Listing) of(customer *models.Customer) **models.Decision {
	if l == Blocklist {
		return &customer.Block
	}
	return &customer.Allowlist
}

// adopts reports whether a person is repeating what a rule decided. The decision then becomes theirs, so that neither
// another rule nor an undo lifts it.
func adopts(by models.Actor, standing *models.Decision) bool {
	return by.RuleID == 0 && standing.ByRule()
}

// recordAdoption puts an adoption on the timeline. Nothing has changed that a rule or a subscriber could act on.
func (c *Change) recordAdoption(kind models.EventKind, customerID string, event models.Event) {
	c.Record(kind, customerID, event)
	c.events[len(c.events)-1].Historic = true
}

// SetListed puts customers on a list or takes them off it. One who is already so is left as they are.
func (c *Change) SetListed(ids []string, list Listing, listed bool, by models.Actor, reason string) error {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return err
	}
	customers, err := c.Customers(ids)
	if err != nil {
		return err
	}
	other, causes := Allowlist-list, map[string]models.Cause{}
	event := eventBy(by, decision.Reason)
	for _, customer := range customers {
		switch standing := *list.of(customer); {
		case listed && adopts(by, standing):
			c.recordAdoption(listingEvents[list][0], customer.ID, event)
		case listed == (standing != nil):
			continue
		case listed:
			if *other.of(customer) != nil {
				c.Record(listingEvents[other][1], customer.ID, event)
			}
			c.Record(listingEvents[list][0], customer.ID, event)
		default:
			c.Record(listingEvents[list][1], customer.ID, event)
		}
		causes[customer.ID] = models.CauseAllowlist // a block never changes the customer's own score
	}
	if err := c.auditListing(slices.Collect(maps.Keys(causes)), list, listed, by); err != nil {
		return err
	}
	if listed == (list == Allowlist) { // which leaves none of them blocked
		if err := c.releaseValues(ids, by); err != nil {
			return err
		}
	}
	return c.rescoreNow(rescore{causes: causes, edit: func(customer *models.Customer) {
		customer.Block, customer.Allowlist = nil, nil
		if listed {
			*list.of(customer) = decision
		}
	}})
}
