package checkout

import (
	"cmp"
	"context"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Standing is what the state knows of a shopper's emails.
type Standing struct {
	// CustomerID is that of the billing email, whether or not there is such a customer yet. It is blank for no email.
	CustomerID string
	// Typed is the billing email's customer. Account is the signed-in account's, and zero for a guest.
	Typed, Account store.Buyer
	Segment        models.Segment
	// Blocked is set if either email is.
	Blocked bool
}

func (g *Gate) recognise(_ context.Context, a *Attempt) error {
	typedEmail := identity.Email(a.Shopper.Email)
	typed, err := g.buyer(a.View, typedEmail)
	if err != nil {
		return err
	}
	account := typed
	accountEmail := identity.Email(cmp.Or(a.Shopper.AccountEmail, a.Shopper.Email))
	if accountEmail != typedEmail {
		account, err = g.buyer(a.View, accountEmail)
		if err != nil {
			return err
		}
	}
	a.Who = Standing{
		CustomerID: g.Hasher.CustomerID(typedEmail),
		Typed:      typed,
		Segment:    cmp.Or(typed.Segment, account.Segment, models.NeutralRating().Segment),
		Blocked:    isBlocked(typed) || isBlocked(account),
	}
	if a.Shopper.SignedIn {
		a.Who.Account = account
	}
	return nil
}

func (g *Gate) buyer(view store.View, email string) (store.Buyer, error) {
	return view.Buyer(g.Hasher.CustomerID(email), g.Hasher.Mailbox(email))
}

func isBlocked(buyer store.Buyer) bool { return buyer.MailboxBlocked && !buyer.Allowlisted }
