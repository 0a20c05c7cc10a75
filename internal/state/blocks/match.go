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
	// Near is set if the order has a blocked address with a flat number added. That may be a neighbour's address, so its
	// block is not among the Blocks.
	Near bool
}

func (v Verdict) IDs() (ids []int64) {
	for _, block := range v.Blocks {
		ids = append(ids, block.ID)
	}
	return ids
}

// hit is a block together with the value of the order that met it.
type hit struct {
	block *models.Block
	models.Variant
}

// Match finds the blocks that stop an order. An order that meets none costs one query, or none with an index.
func Match(view store.View, scorer *engine.Scorer, c Case) (Verdict, error) {
	order := c.Order
	hits, err := findHits(view, c)
	if err != nil || len(hits) == 0 {
		return Verdict{}, err
	}
	hits = slices.DeleteFunc(hits, func(h hit) bool {
		// A block that staff entered always applies. A block taken from a customer applies only while its value
		// identifies one person, and so not once it is known to be a pickup point, for example.
		isShared := h.block.CustomerID != "" && !h.isPersonal(scorer, order)
		return isShared || !c.InForce(h.block) || slices.Contains(h.block.LetThrough, order.CustomerID)
	})
	if len(hits) == 0 {
		return Verdict{}, nil
	}
	typed, err := historyOf(view, order.CustomerID, order)
	if err != nil {
		return Verdict{}, err
	}
	hits = slices.DeleteFunc(hits, typed.isExempt)
	if id := c.AccountCustomerID; id != "" && id != order.CustomerID {
		account, err := historyOf(view, id, order)
		if err != nil {
			return Verdict{}, err
		}
		hits = slices.DeleteFunc(hits, func(h hit) bool { return account.proven && account.isExempt(h) })
	}
	isNear := func(h hit) bool { return h.Near }
	verdict := Verdict{Near: slices.ContainsFunc(hits, isNear)}
	hits = slices.DeleteFunc(hits, isNear)
	for _, h := range hits {
		if !slices.Contains(verdict.Blocks, h.block) {
			verdict.Blocks = append(verdict.Blocks, h.block)
		}
	}
	verdict.Impersonation = typed.impersonatedBy(hits)
	return verdict, nil
}

// findHits loads the blocks on an order's values and their variants, whether or not the blocks apply.
func findHits(view store.View, c Case) (hits []hit, err error) {
	order := c.Order
	var keys []models.Fingerprint
	var candidates []models.Variant
	consider := func(variant models.Variant) {
		if c.Index == nil || c.Index.Has(variant.Value) {
			keys, candidates = append(keys, variant.Value), append(candidates, variant)
		}
	}
	exact := slices.Concat(PersonalValues(order.Fingerprints), rangeKeys(order.RemoteIP), domainKeys(order.Email))
	for _, key := range exact {
		consider(models.Variant{Value: key, Typed: key})
	}
	for _, variant := range order.Variants {
		consider(variant)
	}
	found, err := view.BlocksOn(keys)
	for _, block := range found {
		for _, variant := range candidates {
			if variant.Value == block.Value {
				hits = append(hits, hit{block, variant})
			}
		}
	}
	return hits, err
}

// isPersonal reports whether both the blocked value and the order's own spelling of it identify one person.
func (h hit) isPersonal(scorer *engine.Scorer, order *models.Order) bool {
	isFingerprint := slices.Contains(PersonalValues(order.Fingerprints), h.Typed)
	if isFingerprint && !slices.Contains(PersonalValues(scorer.PersonalPrints(order)), h.Typed) {
		return false
	}
	// The scorer drops a shared value from whichever field has it.
	alone := &models.Order{Fingerprints: models.Fingerprints{Phone: h.Value}}
	return scorer.PersonalPrints(alone).Phone != 0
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

func (r customerHistory) isExempt(h hit) bool {
	block := h.block
	switch {
	case r.customer == nil:
		return false
	case r.customer.Allowlisted() && (r.proven || block.Kind == models.BlockEmailDomain):
		return true
	case block.Kind == models.BlockAccount: // a housemate has a login of their own
		return false
	}
	return slices.ContainsFunc(r.holdings, func(held models.Holding) bool {
		return (held.Value == block.Value || held.Value == h.Typed) && !held.Since.After(block.Decision.At)
	})
}

// impersonatedBy ignores blocks on ranges and domains, which do not show who placed an order.
func (r customerHistory) impersonatedBy(hits []hit) *models.Impersonation {
	if r.customer == nil || r.proven || (len(r.holdings) == 0 && !r.customer.Allowlisted()) {
		return nil
	}
	var values []models.Fingerprint
	for _, h := range hits {
		isPersonal := h.block.Kind != models.BlockIPRange && h.block.Kind != models.BlockEmailDomain
		if isPersonal && !slices.Contains(values, h.Typed) {
			values = append(values, h.Typed)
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
