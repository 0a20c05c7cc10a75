package pairing

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"regexp"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const codeLife = 10 * time.Minute

// Code is what an administrator pastes into the plugin.
type Code struct {
	// Code is a secret, an @ and Goodfaith's address, so that whoever pastes it can see where the shop's key will go.
	Code      string
	ExpiresAt time.Time
}

// NewCode makes a code in place of any other. WordPress will reach Goodfaith at one address, and browsers at the other.
func (p *Plugin) NewCode(ctx context.Context, address, consoleAddress string, by models.Actor) (Code, error) {
	address, err := plainAddress("address", address)
	if err != nil {
		return Code{}, err
	}
	consoleAddress, err = plainAddress("consoleAddress", consoleAddress)
	if err != nil {
		return Code{}, err
	}
	now, token := p.clock.Now().Truncate(time.Second), "gf_pair_"+secret.RandomHex(16)
	stored := store.PairingCode{Hash: digest(token), EndsAt: now.Add(codeLife), ConsoleURL: consoleAddress}
	return Code{token + "@" + address, stored.EndsAt}, p.store.Update(ctx, func(tx store.Tx) error {
		if err := tx.PutPairingCode(stored); err != nil {
			return err
		}
		return tx.Audit(now, by, "PAIRING_CODE_CREATED", address)
	})
}

func (p *Plugin) checkCode(view store.View, code string) (store.PairingCode, error) {
	token, _, _ := strings.Cut(code, "@")
	stored, err := view.PairingCode()
	if err == nil && (stored.Hash != digest(token) || !p.clock.Now().Before(stored.EndsAt)) {
		err = models.Errorf(models.CodeUnauthenticated, "code",
			"this code has been used, has expired or is mistyped: make a new one under WordPress in the console")
	}
	return stored, err
}

// Proof is what the plugin writes into its database before it sends a code. Only the shop whose database Goodfaith
// reads can make it appear there.
func Proof(code, shopURL string) string { return digest(code + "\n" + shopURL) }

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}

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

// Exchange redeems a code, and replaces any earlier pairing. A refusal leaves the code valid.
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
