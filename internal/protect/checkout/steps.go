package checkout

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Standing is what Goodfaith knows of a shopper's emails.
type Standing struct {
	// CustomerID belongs to the billing email, whether or not there is such a customer yet. It is blank for no email.
	CustomerID string
	// AccountCustomerID belongs to the account's email, or else to the billing email.
	AccountCustomerID string
	// Typed is the billing email's customer. Account is the signed-in account's customer, and empty for a guest.
	Typed, Account store.Buyer
	Segment        models.Segment
	// BlockedIDs are the blocked customers whose mailbox either email has.
	BlockedIDs []string
}

func (g *Gate) identifyShopper(_ context.Context, a *Attempt) error {
	typedEmail := identity.Email(a.Shopper.Email)
	accountEmail := identity.Email(cmp.Or(a.Shopper.AccountEmail, a.Shopper.Email))
	who := &a.Who
	who.CustomerID, who.AccountCustomerID = g.hasher.CustomerID(typedEmail), g.hasher.CustomerID(accountEmail)

	lookUp := a.View.Buyer
	if a.Shopper.SignedIn && a.takesCard() {
		lookUp = a.View.BuyerWithOrders // the card-testing defence spares an account that has placed enough orders
	}
	account, err := lookUp(who.AccountCustomerID, g.hasher.Mailbox(accountEmail))
	who.Typed = account
	if err == nil && accountEmail != typedEmail {
		who.Typed, err = a.View.Buyer(who.CustomerID, g.hasher.Mailbox(typedEmail))
	}
	if a.Shopper.SignedIn {
		who.Account = account
	}
	who.Segment = cmp.Or(who.Typed.Segment, account.Segment, models.NeutralRating().Segment)
	for _, buyer := range []store.Buyer{who.Typed, account} {
		if buyer.Blocked() {
			who.BlockedIDs = append(who.BlockedIDs, buyer.BlockedAliases...)
		}
	}
	slices.Sort(who.BlockedIDs)
	who.BlockedIDs = slices.Compact(who.BlockedIDs)
	a.unidentified = err != nil
	return err
}

func (g *Gate) countForLockouts(ctx context.Context, a *Attempt) (err error) {
	if !a.takesCard() {
		return nil
	}
	shopper := &a.Shopper
	a.card, err = g.defence.Assess(ctx, cardtesting.Attempt{
		Now: a.Now, Config: a.Config, Order: a.Order,
		Email: shopper.Email, IP: shopper.IP, UserAgent: shopper.UserAgent,
		Gateway: shopper.Gateway, TypedCurrency: shopper.Basket.Currency,
		Declined: a.Declined, Preflight: shopper.Preflight, Solved: a.solved,
		Typed: a.Who.Typed, Account: a.Who.Account,
		AccountCustomerID: a.Who.AccountCustomerID, AccountID: parseID(shopper.AccountID),
	})
	a.lockedUntil = a.card.LockedUntil
	return err
}

func (g *Gate) refuseBlocked(_ context.Context, a *Attempt) error {
	if slices.ContainsFunc(a.Who.BlockedIDs, func(id string) bool { return !a.waivesCustomerBlock(id) }) {
		a.Refuse(Blocked)
		return nil
	}
	inForce := func(block *models.Block) bool { return !block.Ended(a.Now) && !a.waivesBlock(block) }
	c := blocks.Case{Order: a.Order, InForce: inForce, Index: &a.Config.Blocks}
	if a.Shopper.SignedIn {
		c.AccountCustomerID = a.Who.AccountCustomerID
	}
	verdict, err := blocks.Match(a.View, a.Scorer, c)
	if err != nil {
		return fmt.Errorf("look for blocks: %w", err)
	}
	a.blocked = verdict
	if len(verdict.Blocks) > 0 {
		a.Refuse(Blocked)
	}
	return nil
}

func (g *Gate) refuseLockedOut(_ context.Context, a *Attempt) error {
	if a.Now.Before(a.lockedUntil) {
		a.refuseUntil(LockedOut, a.lockedUntil)
	}
	return nil
}

func (g *Gate) blockAttack(_ context.Context, a *Attempt) error {
	if a.card == nil || a.Declined || a.Refused() {
		return nil
	}
	switch g.defence.Respond(a.card) {
	case cardtesting.Challenge:
		a.AskForChallenge()
	case cardtesting.Block:
		a.Refuse(CardTesting)
	}
	return nil
}

func (g *Gate) withholdBySegment(_ context.Context, a *Attempt) error {
	for _, hidden := range a.Config.Settings.Checkout.HiddenGateways {
		if hidden.Segment == a.Who.Segment && !a.unidentified {
			a.Withhold(hidden.Gateway)
		}
	}
	return nil
}

// applyRules skips a shopper who could not be looked up, since the rules would take a good customer for a newcomer.
func (g *Gate) applyRules(ctx context.Context, a *Attempt) error {
	if a.Declined {
		g.rules.NoteDecline(a)
		return nil
	}
	if a.Refused() || a.unidentified || a.Shopper.CreatedVia == addingACard {
		return nil
	}
	return g.rules.Judge(ctx, a)
}

func (g *Gate) refuseWithheld(_ context.Context, a *Attempt) error {
	if slices.Contains(a.Decision.WithheldGateways, a.Shopper.Gateway) {
		a.Refuse(GatewayHidden)
	}
	return nil
}

// enforce settles the decision. Only steps that record the decision come after it.
func (g *Gate) enforce(_ context.Context, a *Attempt) error {
	if a.Config.Settings.Checkout.Enforce {
		a.Decision.Allowed = !a.Refused()
		return nil
	}
	if a.Refused() {
		g.log.Info("a checkout would have been refused, but checkout.enforce is off",
			"reason", a.Decision.Refusal, "customer", a.Who.CustomerID)
	}
	a.Decision = Decision{Allowed: true, Refusal: a.Decision.Refusal, Reference: a.Decision.Reference}
	return nil
}

// recordOutcome comes after enforce, since an attempt that is not stopped reaches the gateway whatever its reason.
func (g *Gate) recordOutcome(ctx context.Context, a *Attempt) error {
	outcome := watch.Passed
	switch {
	case a.card == nil:
		return nil
	case a.Declined:
		outcome = watch.Declined
	case a.Decision.Challenge != nil:
		outcome = watch.Challenged
	case !a.Decision.Allowed && a.Decision.Refusal == CardTesting:
		outcome = watch.Blocked
	case !a.Decision.Allowed:
		outcome = watch.Stopped
	case a.Shopper.Preflight || len(a.Decision.RefusedCoupons) > 0:
		return nil // the shop will ask about this attempt again
	}
	g.defence.Record(ctx, a.card, outcome)
	return nil
}
