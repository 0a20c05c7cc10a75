package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
)

type outsideFlags struct {
	ShopURL    string `group:"Shop" name:"shop-url" placeholder:"URL" help:"The shop's address, for holding orders through its REST API."`
	ShopKey    string `group:"Shop" placeholder:"ck_…" help:"A Read/Write REST key of the shop."`
	ShopSecret string `group:"Shop" placeholder:"cs_…" help:"That key's secret."`

	SMTPURL             string `group:"Notifications" name:"smtp-url" placeholder:"URL" help:"The mail server: smtp://user:password@host:587 or smtps://…"`
	MailFrom            string `group:"Notifications" placeholder:"ADDRESS" help:"The sender of emails."`
	StripeWebhookSecret string `group:"Notifications" placeholder:"whsec_…" help:"The signing secret of Stripe's webhook to /webhooks/stripe."`
	notifyFlags
}

type notifyFlags struct {
	PublicURL         string   `group:"Notifications" name:"public-url" placeholder:"URL" help:"Where people reach Goodfaith, for links. By default, the address that it listens on."`
	WebhookAllowCIDRs []string `group:"Notifications" name:"webhook-allow-cidrs" placeholder:"CIDR" help:"The private ranges that webhooks may reach."`
}

func (f outsideFlags) outside(ownURL string) (outside app.Outside, err error) {
	outside.PublicURL, outside.StripeSecret = strings.TrimRight(cmp.Or(f.PublicURL, ownURL), "/"), f.StripeWebhookSecret
	if parsed, bad := url.Parse(outside.PublicURL); bad != nil || parsed.Host == "" {
		err = errors.New("GOODFAITH_PUBLIC_URL must be an address such as https://goodfaith.example.com")
	}
	var restErr, mailErr, rangesErr error
	outside.REST, restErr = rest.New(f.ShopURL, f.ShopKey, f.ShopSecret)
	outside.ShopURL = f.ShopURL
	outside.Mailer, mailErr = outbox.NewMailer(f.SMTPURL, f.MailFrom)
	outside.WebhookRanges, rangesErr = outbox.ParseRanges(f.WebhookAllowCIDRs)
	return outside, errors.Join(err, restErr, mailErr, rangesErr)
}

type stateFlags struct {
	DataDir   string `group:"State" default:"goodfaith-data" help:"The folder for the embedded state and the secret key."`
	StateDSN  string `group:"State" placeholder:"DSN" help:"A MySQL database for the state, in place of the embedded one."`
	SecretKey string `group:"State" placeholder:"KEY" help:"The secret key, of 32+ characters, in place of the one in the data folder."`
}

func (f stateFlags) config() app.StateConfig {
	return app.StateConfig{DataDir: f.DataDir, DSN: f.StateDSN, SecretKey: f.SecretKey}
}

func (f stateFlags) open(ctx context.Context, env *Environment, shop *woo.Shop, outside app.Outside) (*app.App, error) {
	return app.Open(ctx, app.Config{State: f.config(), Shop: shop, Clock: env.Clock, Log: env.log, Outside: outside})
}

// openExisting is for commands that would be of no use on a state made just now in the wrong folder.
func (f stateFlags) openExisting(ctx context.Context, env *Environment) (*app.App, error) {
	if !f.config().Exists() {
		return nil, fmt.Errorf("there is no state in %s: run `goodfaith sync` first, or point GOODFAITH_DATA_DIR or GOODFAITH_STATE_DSN at it", f.DataDir)
	}
	return f.open(ctx, env, nil, app.Outside{})
}
