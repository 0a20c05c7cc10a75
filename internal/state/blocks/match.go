package blocks

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Case is an order, or the order that a checkout would create.
type Case struct {
	Order *models.Order
	// AccountCustomerID is the customer with the email of the signed-in account, if that is known.
	AccountCustomerID string
	// InForce picks the blocks that apply at the order's time.
	InForce func(*models.Block) bool
	// Index is optional. Leave it nil inside a transaction, whose new blocks it would miss.
	Index *store.BlockIndex
}

// Verdict is the blocks that apply to an order.
type Verdict struct {
	Blocks []*models.Block
	// Impersonation is set if the order has the email of a customer in good standing, but no proof that it is theirs.
	Impersonation *models.Impersonation
}

func (v Verdict) IDs() (ids []int64) {
	for _, block := range v.Blocks {
		ids = append(ids, block.ID)
	}
	return ids
}

// Match finds the blocks that stop an order. An order that meets none costs one query, or none with an index.
func Match(view store.View, scorer *engine.Scorer, c Case) (Verdict, error) {
	order := c.Order
	keys := slices.Concat(PersonalValues(order.Fingerprints), rangeKeys(order.RemoteIP), domainKeys(order.Email))
	if c.Index != nil {
		keys = slices.DeleteFunc(keys, func(key models.Fingerprint) bool { return !c.Index.Has(key) })
	}
	found, err := view.BlocksOn(keys)
	if err != nil || len(found) == 0 {
		return Verdict{}, err
	}
	// A block that staff entered always applies. A block taken from a customer applies only while its value identifies
	// one person, and so not once it is known to be a pickup point, for example.
	personal := PersonalValues(scorer.PersonalPrints(order))
	found = slices.DeleteFunc(found, func(block *models.Block) bool {
		isShared := block.CustomerID != "" && !slices.Contains(personal, block.Value)
		return isShared || !c.InForce(block) || slices.Contains(block.LetThrough, order.CustomerID)
	})
	if len(found) == 0 {
		return Verdict{}, nil
	}
	typed, err := historyOf(view, order.CustomerID, order)
	if err != nil {
		return Verdict{}, err
	}
	found = slices.DeleteFunc(found, typed.isExempt)
	if id := c.AccountCustomerID; id != "" && id != order.CustomerID {
		account, err := historyOf(view, id, order)
		if err != nil {
			return Verdict{}, err
		}
		found = slices.DeleteFunc(found, func(block *models.Block) bool {
			return account.proven && account.isExempt(block)
		})
	}
	return Verdict{Blocks: found, Impersonation: typed.impersonatedBy(found)}, nil
}

// PlacedUnder picks the blocks that were in force when an order was placed or paid.
func PlacedUnder(order *models.Order) func(*models.Block) bool {
	return func(block *models.Block) bool {
		return slices.ContainsFunc([]time.Time{order.CreatedAt, order.PaidAt}, func(at time.Time) bool {
			return !at.Before(block.Decision.At) && !block.Ended(at)
		})
	}
}

// customerHistory is what can exempt an order's customer from a block. It is empty for an unknown or blocked customer.
type customerHistory struct {
	customer *models.Customer
	// holdings are the values from the customer's orders that matched no block.
	holdings []models.Holding
	// proven is set where the order has something of the customer's that cannot be typed: an account, card or device.
	proven bool
}

func historyOf(view store.View, id string, order *models.Order) (customerHistory, error) {
	customer, err := view.Customer(id)
	if err != nil || customer == nil || customer.Blocked() {
		return customerHistory{}, err
	}
	holdings, err := cleanHoldings(view, customer, order)
	if err != nil {
		return customerHistory{}, err
	}
	proven, err := isProven(view, holdings, order.Fingerprints)
	return customerHistory{customer, holdings, proven}, err
}

// isProven accepts only a value that no other customer has used, since that other customer may be the blocked one.
func isProven(view store.View, holdings []models.Holding, prints models.Fingerprints) (bool, error) {
	proofs := append([]models.Fingerprint{prints.Account}, prints.Payments...)
	if prints.IP != 0 { // behind the shop's own proxy, a device is only a kind of browser
		proofs = append(proofs, prints.Device)
	}
	proofs = slices.DeleteFunc(proofs, func(value models.Fingerprint) bool {
		return !slices.ContainsFunc(holdings, func(held models.Holding) bool { return held.Value == value })
	})
	holders, err := view.FewHolders(proofs, 1)
	return slices.ContainsFunc(proofs, func(value models.Fingerprint) bool { return len(holders[value]) == 1 }), err
}

func cleanHoldings(view store.View, customer *models.Customer, order *models.Order) ([]models.Holding, error) {
	ids := make([]int64, len(customer.Holdings))
	for i, holding := range customer.Holdings {
		ids[i] = holding.OrderID
	}
	facts, err := view.OrderFacts(ids)
	return slices.DeleteFunc(slices.Clone(customer.Holdings), func(holding models.Holding) bool {
		return holding.OrderID == order.ID || len(facts[holding.OrderID].BlockIDs) > 0
	}), err
}

func (r customerHistory) isExempt(block *models.Block) bool {
	switch {
	case r.customer == nil:
		return false
	case r.customer.Allowlisted() && (r.proven || block.Kind == models.BlockEmailDomain):
		return true
	case block.Kind == models.BlockAccount: // a housemate has a login of their own
		return false
	}
	return slices.ContainsFunc(r.holdings, func(held models.Holding) bool {
		return held.Value == block.Value && !held.Since.After(block.Decision.At)
	})
}

// impersonatedBy ignores blocks on ranges and domains, which do not show who placed an order.
func (r customerHistory) impersonatedBy(found []*models.Block) *models.Impersonation {
	if r.customer == nil || r.proven || (len(r.holdings) == 0 && !r.customer.Allowlisted()) {
		return nil
	}
	var values []models.Fingerprint
	for _, block := range found {
		if block.Kind != models.BlockIPRange && block.Kind != models.BlockEmailDomain {
			values = append(values, block.Value)
		}
	}
	if len(values) == 0 {
		return nil
	}
	return &models.Impersonation{CustomerID: r.customer.ID, Blocked: values}
}

// Candidate is a value of a customer that can be blocked together with the customer.
type Candidate struct {
	models.Holding
	Kind models.BlockKind
	// Others are the other customers who have used it. The list is cut short if it is Common.
	Others []string
	// Common is set if too many customers have used the value for it to link them. It is then not blocked.
	Common bool
}

// Candidates lists the addresses, phones, accounts and payment methods of some customers, by kind and then by age.
func Candidates(view store.View, scorer *engine.Scorer, customers []*models.Customer) (map[string][]Candidate, error) {
	var values []models.Fingerprint
	for _, customer := range customers {
		for _, holding := range customer.Holdings {
			if KindOf(holding.Kinds) != "" {
				values = append(values, holding.Value)
			}
		}
	}
	limit := scorer.Settings().Links.CommonAbove
	holders, err := view.Holders(values, limit)
	all := make(map[string][]Candidate, len(customers))
	for _, customer := range customers {
		for _, holding := range customer.Holdings {
			if kind := KindOf(holding.Kinds); kind != "" {
				ids := holders[holding.Value]
				others := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return id == customer.ID })
				all[customer.ID] = append(all[customer.ID], Candidate{holding, kind, others, len(ids) > limit})
			}
		}
		slices.SortFunc(all[customer.ID], func(a, b Candidate) int {
			return cmp.Or(cmp.Compare(a.Kind, b.Kind), a.Since.Compare(b.Since), cmp.Compare(a.Value, b.Value))
		})
	}
	return all, err
}

// Concerning lists the value blocks that were taken from a customer, and those that staff entered on a value of theirs.
func Concerning(view store.View, customer *models.Customer) ([]*models.Block, error) {
	values := make([]models.Fingerprint, len(customer.Holdings))
	for i, holding := range customer.Holdings {
		values[i] = holding.Value
	}
	given, err := view.BlocksOn(values)
	if err != nil {
		return nil, err
	}
	own, err := view.BlocksOf([]string{customer.ID})
	given = slices.DeleteFunc(given, func(block *models.Block) bool { return block.CustomerID != "" })
	return append(own, given...), err
}

// Covering finds the other blocks in force that refuse the values of some blocks, by the id of the covered block.
func Covering(view store.View, covered []*models.Block, now time.Time) (map[int64][]*models.Block, error) {
	coveredByKey := map[models.Fingerprint][]int64{}
	for _, block := range covered {
		for _, key := range coveringKeys(block) {
			if !slices.Contains(coveredByKey[key], block.ID) {
				coveredByKey[key] = append(coveredByKey[key], block.ID)
			}
		}
	}
	found, err := view.BlocksOn(slices.Collect(maps.Keys(coveredByKey)))
	slices.SortFunc(found, func(a, b *models.Block) int { return cmp.Compare(a.ID, b.ID) })
	covering := map[int64][]*models.Block{}
	for _, other := range found {
		for _, id := range coveredByKey[other.Value] {
			if id != other.ID && !other.Ended(now) {
				covering[id] = append(covering[id], other)
			}
		}
	}
	return covering, err
}
