package ledger

import (
	"strconv"

	"github.com/goodfaith-dev/goodfaith/internal/identity"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// SetFlagged flags customers for review, or takes the flag off. One who is already so is left as they are.
func (c *Change) SetFlagged(ids []string, flagged bool, by models.Actor, reason string) error {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return err
	}
	kind, event := models.EventFlagged, eventBy(by, decision.Reason)
	if !flagged {
		kind, decision = models.EventUnflagged, nil
	}
	return c.amend(ids, func(customer *models.Customer) {
		switch {
		case flagged && adopts(by, customer.Flag):
			customer.Flag = decision
			c.recordAdoption(kind, customer.ID, event)
		case flagged != (customer.Flag != nil):
			customer.Flag = decision
			c.Record(kind, customer.ID, event)
		}
	})
}

// SetHoldThreshold gives a customer a return risk of their own from which orders are held. 0 is the shop's.
func (c *Change) SetHoldThreshold(id string, threshold int, by models.Actor) error {
	change := models.FieldChange{Field: "holdThreshold", After: strconv.Itoa(threshold)}
	err := c.amend([]string{id}, func(customer *models.Customer) {
		change.Before, customer.HoldThreshold = strconv.Itoa(customer.HoldThreshold), threshold
	})
	if err != nil {
		return err
	}
	return c.Tx.Audit(c.Now, by, "HOLD_THRESHOLD_SET", id, change)
}

// amend changes something about customers that no score depends on.
func (c *Change) amend(ids []string, edit func(*models.Customer)) error {
	customers, err := c.Customers(ids)
	if err != nil {
		return err
	}
	changes := make([]store.CustomerChange, len(customers))
	for i, customer := range customers {
		changes[i] = store.CustomerChange{Before: new(*customer), After: customer}
		edit(customer)
	}
	return c.Tx.PutCustomers(changes)
}

// Introduce makes a profile for each email that has none, so that it can be listed before it has ever ordered.
// It gives the ids of all the emails, which must be usable.
func (c *Change) Introduce(hasher *identity.Hasher, emails []string) ([]string, error) {
	ids := make([]string, len(emails))
	for i, email := range emails {
		ids[i] = hasher.CustomerID(email)
	}
	known, err := c.Tx.Customers(ids)
	if err != nil {
		return nil, err
	}
	var changes []store.CustomerChange
	for i, id := range ids {
		if known[id] == nil {
			known[id] = models.NewCustomer(id)
			known[id].Email, known[id].Mailbox = identity.Email(emails[i]), hasher.Mailbox(emails[i])
			changes = append(changes, store.CustomerChange{After: known[id]})
		}
	}
	c.Progress.Customers += len(changes)
	return ids, c.Tx.PutCustomers(changes)
}
