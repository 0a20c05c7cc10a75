package ledger

import (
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
	for _, id := range ids {
		if found[id] == nil {
			return nil, NoSuchCustomer(id)
		}
		if !slices.Contains(customers, found[id]) {
			customers = append(customers, found[id])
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
	return &models.Decision{At: c.Now, By: by.Name, Reason: reason}, nil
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
	for _, customer := range customers {
		if (*list.of(customer) != nil) == listed {
			continue
		}
		causes[customer.ID] = models.CauseAllowlist // a block never changes the customer's own score
		event := models.Event{Actor: by.Name, Detail: decision.Reason}
		if *other.of(customer) != nil {
			c.record(listingEvents[other][1], customer.ID, event)
		}
		if listed {
			c.record(listingEvents[list][0], customer.ID, event)
		} else {
			c.record(listingEvents[list][1], customer.ID, event)
		}
	}
	return c.rescoreNow(rescore{causes: causes, edit: func(customer *models.Customer) {
		if customer.Block, customer.Allowlist = nil, nil; listed {
			*list.of(customer) = decision
		}
	}})
}

// SetDismissed dismisses or restores the link between two customers.
func (c *Change) SetDismissed(id, linkedID string, dismissed bool, by models.Actor, reason string) error {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return err
	}
	pair := []string{id, linkedID}
	if _, err := c.Customers(pair); err != nil {
		return err
	}
	links, err := c.Tx.Links(pair[:1])
	if err != nil {
		return err
	}
	i := slices.IndexFunc(links[id], func(link models.Link) bool { return link.LinkedID == linkedID })
	if i < 0 {
		return models.Errorf(models.CodeNotFound, "linkedId", "these two customers are not linked")
	}
	if (links[id][i].Dismissal != nil) == dismissed {
		return nil
	}
	kind, event := models.EventLinkDismissed, models.Event{Actor: by.Name, Detail: decision.Reason}
	if !dismissed {
		kind, decision = models.EventLinkRestored, nil
	}
	for end, customerID := range pair {
		event.LinkedID = pair[1-end]
		c.record(kind, customerID, event)
	}
	if err := c.Tx.SetDismissal(id, linkedID, decision); err != nil {
		return err
	}
	return c.rescoreNow(rescore{causes: because(models.CauseLink, pair), relink: true})
}

// SetTainted taints or clears a device, and rescores those who have ordered from it.
func (c *Change) SetTainted(device models.Fingerprint, tainted bool, by models.Actor, reason string) error {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return err
	}
	taints, err := c.Tx.Taints([]models.Fingerprint{device})
	if err != nil || (taints[device] != nil) == tainted {
		return err
	}
	action := "DEVICE_TAINTED"
	if !tainted {
		action, decision = "DEVICE_CLEARED", nil
	}
	ids, err := c.Tx.AllHolders(device)
	if err != nil {
		return err
	}
	if err := c.catchUpWithPass(ids); err != nil {
		return err
	}
	if err := c.Tx.SetTaint(device, decision); err != nil {
		return err
	}
	if err := c.Tx.Audit(c.Now, by, action, device.String()); err != nil {
		return err
	}
	return c.rescore(rescore{causes: because(models.CauseDevice, ids)})
}
