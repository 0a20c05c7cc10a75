package ledger

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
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
			taken[id] = true
			customers = append(customers, found[id])
		}
	}
	return customers, nil
}

// NoSuchCustomer is the error for an unknown customer id.
func NoSuchCustomer(id string) error {
	return models.Errorf(models.CodeNotFound, "id",
		"no customer has the id %.40q; look the id up with customer(email:) or customers", id)
}

// Decide makes the record of a decision that is taken now.
func (c *Change) Decide(by models.Actor, reason string) (*models.Decision, error) {
	reason = strings.TrimSpace(reason)
	if length := utf8.RuneCountInString(reason); length > longestReason {
		return nil, models.Errorf(models.CodeLimitExceeded, "reason",
			"reason has %d characters, and the limit is %d", length, longestReason)
	}
	return &models.Decision{At: c.Now, By: by.Name, Reason: reason, RuleID: by.RuleID, KeyID: by.KeyID}, nil
}

// eventBy starts the event for a change to a customer's labels.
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
// another rule nor an undo lifts it. Nothing else changes, so the event is recorded as history.
func adopts(by models.Actor, standing *models.Decision) bool {
	return by.RuleID == 0 && standing.ByRule()
}

// SetListed puts customers on a list or takes them off it. It skips customers for whom nothing would change.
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
			c.RecordAsHistory(listingEvents[list][0], customer.ID, event)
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
	if listed && list == Blocklist {
		if err := c.endWaiversOfBlocked(ids, by); err != nil {
			return err
		}
	}
	if listed == (list == Allowlist) { // allowlisting and unblocking both end a block
		if err := c.liftValueBlocks(ids, by); err != nil {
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

// SetFlagged flags customers for review, or removes the flag. It skips customers for whom nothing would change.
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
			c.RecordAsHistory(kind, customer.ID, event)
		case flagged != (customer.Flag != nil):
			customer.Flag = decision
			c.Record(kind, customer.ID, event)
		}
	})
}

// SetHoldThreshold sets the return risk from which one customer's orders are held. 0 restores the shop's threshold.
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

// Introduce creates a profile for each email that has none, so that it can be listed before its first order. It returns
// the customer ids of all the emails, which must be valid.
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

var listingActions = map[Listing]map[bool]string{
	Blocklist: {true: "CUSTOMER_BLOCKED", false: "CUSTOMER_UNBLOCKED"},
	Allowlist: {true: "CUSTOMER_ALLOWLISTED", false: "CUSTOMER_REMOVED_FROM_ALLOWLIST"},
}

// auditListing makes one entry for what a key or a person did at once. Rules have their own log.
func (c *Change) auditListing(ids []string, list Listing, listed bool, by models.Actor) error {
	if by.KeyID == "" || len(ids) == 0 {
		return nil
	}
	subject := ids[0]
	if len(ids) > 1 {
		subject = fmt.Sprintf("%d customers", len(ids))
	}
	return c.Tx.Audit(c.Now, by, listingActions[list][listed], subject)
}

// CardTestersAmong returns the changes that SetAside would make.
func CardTestersAmong(view store.View, ids []string) ([]store.CustomerChange, error) {
	customers, err := view.Customers(ids)
	var changes []store.CustomerChange
	for _, id := range keys(customers) {
		before := customers[id]
		after := new(*before)
		after.InAttack = true
		if after.CardTester() && !before.InAttack {
			changes = append(changes, store.CustomerChange{Before: before, After: after})
		}
	}
	return changes, err
}

// SetAside takes emails that were seen in an attack out of the lists and figures of customers. No score depends on it.
func (c *Change) SetAside(ids []string) error {
	changes, err := CardTestersAmong(c.Tx.View, ids)
	if err != nil || len(changes) == 0 {
		return err
	}
	c.Progress.Revision++ // so that the overview is worked out again
	return c.Tx.PutCustomers(changes)
}

// undoing is put in the chain of every event that follows from an undo.
var undoing = Firing{RuleID: -1}

// FromUndo reports whether the event comes of undoing a rule's work. It fires no rule, but subscribers are told.
func (o Occurrence) FromUndo() bool { return slices.Contains(o.Chain, undoing) }

const (
	undoCodePrefix = "UNDO_"
	undoCodeFormat = undoCodePrefix + "RULE_%d_VERSION_%d"
)

// UndoCode is the Code of a label event that undoes a rule's work. It names the rule's current version.
func UndoCode(rule *models.Rule) string {
	return fmt.Sprintf(undoCodeFormat, rule.ID, rule.Version)
}

// UndoneRule returns the rule and the version that an event's UndoCode names. Both are 0 for any other event.
func UndoneRule(event models.Event) (id int64, version int) {
	if _, err := fmt.Sscanf(event.Code, undoCodeFormat, &id, &version); err != nil {
		return 0, 0
	}
	return id, version
}

// IsUndo reports whether a label event undoes the work of some rule.
func IsUndo(event models.Event) bool { return strings.HasPrefix(event.Code, undoCodePrefix) }

// Undoing runs work that takes back what a rule has done, and has the events say so.
func (c *Change) Undoing(rule *models.Rule, work func() error) error {
	defer func(was []Firing) { c.Chain = was }(c.Chain)
	c.Chain = []Firing{undoing}
	first := len(c.events)
	if err := work(); err != nil {
		return err
	}
	for i := first; i < len(c.events); i++ {
		if slices.Contains(store.LabelEventKinds, c.events[i].Kind) {
			c.events[i].Code = UndoCode(rule)
		}
	}
	return nil
}

// RestoreBlocks blocks customers again, each under the decision that once blocked them.
func (c *Change) RestoreBlocks(blocks map[string]*models.Decision, by models.Actor, reason string) error {
	if err := c.SetListed(keys(blocks), Blocklist, true, by, reason); err != nil {
		return err
	}
	return c.amend(keys(blocks), func(customer *models.Customer) { customer.Block = blocks[customer.ID] })
}
