package pairing

import (
	"context"
	"regexp"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Offer is what the plugin sends.
type Offer struct {
	Code       string `json:"code"`
	ShopURL    string `json:"shopUrl"`
	RESTKey    string `json:"restKey"`
	RESTSecret string `json:"restSecret"`
}

// Grant is what the plugin gets.
type Grant struct {
	CheckoutKey    string `json:"checkoutKey"`
	ViewerKey      string `json:"viewerKey"`
	StaffKey       string `json:"staffKey"`
	ConsoleAddress string `json:"consoleAddress"`
}

var restKeyPattern = regexp.MustCompile(`^\w{1,100}$`)

// Exchange uses a code up, and pairs in place of any earlier pairing. A refusal leaves the code as it was.
//
// It does not call the shop, whose only PHP worker may be the one that is waiting for the answer. Check does, later.
func (p *Plugin) Exchange(ctx context.Context, offer Offer, by *models.APIKey) (grant Grant, err error) {
	if _, err := p.checkCode(p.store.View(ctx), offer.Code); err != nil {
		return grant, err
	}
	if by.Role != models.RoleAdmin {
		return grant, models.Errorf(models.CodeForbidden, "", "only an administrator may pair")
	}
	shopURL, err := plainAddress("shopUrl", offer.ShopURL)
	if err != nil {
		return grant, err
	}
	if !restKeyPattern.MatchString(offer.RESTKey) || !restKeyPattern.MatchString(offer.RESTSecret) {
		return grant, models.Invalid("restKey", "and restSecret must be a REST key of WooCommerce's")
	}
	if err := p.checkProof(ctx, offer); err != nil {
		return grant, err
	}
	pairing := store.Pairing{
		At: p.clock.Now().Truncate(time.Second), By: by.Name, ShopURL: shopURL,
		SealedRESTKey: p.secret.Seal(offer.RESTKey), SealedRESTSecret: p.secret.Seal(offer.RESTSecret),
	}
	err = p.store.Update(ctx, func(tx store.Tx) error {
		code, err := p.checkCode(tx.View, offer.Code)
		if err != nil {
			return err
		}
		if err := tx.PutPairingCode(store.PairingCode{}); err != nil {
			return err
		}
		grant, err = p.begin(tx, pairing, auth.Actor(by))
		grant.ConsoleAddress = code.ConsoleURL
		return err
	})
	return grant, err
}

func (p *Plugin) checkProof(ctx context.Context, offer Offer) error {
	proof, home, err := p.shop.PairingProof(ctx)
	if err != nil {
		return models.Errorf(models.CodeConflict, "", "Goodfaith cannot read the shop's database: %v", err)
	}
	if proof != Proof(offer.Code, offer.ShopURL) {
		return models.Errorf(models.CodeConflict, "", "this is not the shop whose database Goodfaith reads, which "+
			"calls itself %.100s. Is one a copy of the other? If Goodfaith reads a replica, wait and try again", home)
	}
	return nil
}

func (p *Plugin) begin(tx store.Tx, pairing store.Pairing, by models.Actor) (Grant, error) {
	if _, err := p.end(tx, by); err != nil {
		return Grant{}, err
	}
	checkout, checkoutToken, err := p.keys.CreateIn(tx, "WordPress checkout", models.RoleCheckout, by)
	if err != nil {
		return Grant{}, err
	}
	viewer, viewerToken, err := p.keys.CreateIn(tx, "WordPress scores", models.RoleViewer, by)
	if err != nil {
		return Grant{}, err
	}
	grant := Grant{CheckoutKey: checkoutToken, ViewerKey: viewerToken}
	grant.StaffKey, pairing.StaffKeyHash = p.keys.NewStaffKey()
	pairing.KeyIDs = []string{checkout.ID, viewer.ID}
	if err := tx.PutPairing(&pairing); err != nil {
		return Grant{}, err
	}
	return grant, tx.Audit(pairing.At, by, "PLUGIN_PAIRED", pairing.ShopURL)
}
