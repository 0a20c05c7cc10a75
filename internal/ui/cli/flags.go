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
	"github.com/goodfaith-dev/goodfaith/internal/platform/mysqlconn"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/internal/woo/wpconfig"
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
	outside.PublicURL = strings.TrimRight(cmp.Or(f.PublicURL, ownURL), "/")
	outside.StripeSecret = f.StripeWebhookSecret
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
	DataDir   string `group:"State" default:"${dataDir}" help:"The folder for the embedded state and the secret key."`
	StateDSN  string `group:"State" placeholder:"DSN" help:"A MySQL database for the state, in place of the embedded one."`
	SecretKey string `group:"State" placeholder:"KEY" help:"The secret key, of 32+ characters, in place of the one in the data folder."`
}

func (f stateFlags) config() app.StateConfig {
	return app.StateConfig{DataDir: f.DataDir, DSN: f.StateDSN, SecretKey: f.SecretKey}
}

func (f stateFlags) open(ctx context.Context, env *Environment, shop *woo.Shop, outside app.Outside) (*app.App, error) {
	return app.Open(ctx, app.Config{State: f.config(), Shop: shop, Clock: env.Clock, Log: env.log, Outside: outside})
}

// openExisting refuses to create a database, so that a command run in the wrong folder does not work on an empty one.
func (f stateFlags) openExisting(ctx context.Context, env *Environment) (*app.App, error) {
	if !f.config().Exists() {
		return nil, fmt.Errorf("there is no state in %s: run `goodfaith sync` first, "+
			"or point GOODFAITH_DATA_DIR or GOODFAITH_STATE_DSN at it", f.DataDir)
	}
	return f.open(ctx, env, nil, app.Outside{})
}

type shopFlags struct {
	ShopDSN     string `group:"Shop" placeholder:"DSN" help:"The shop's database: user:password@tcp(host:3306)/name. SELECT is all that the user needs."`
	TablePrefix string `group:"Shop" placeholder:"wp_" help:"The prefix of the shop's tables. It is found by itself when the database holds one shop."`
	WPConfig    string `group:"Shop" name:"wp-config" placeholder:"FILE" help:"A wp-config.php to take the DSN and prefix from, where they are not given. It is not run."`
}

func (f shopFlags) open() (*woo.Shop, error) {
	switch {
	case f.WPConfig != "":
		return f.openByFile()
	case f.ShopDSN == "":
		return nil, errors.New("no shop is given: set GOODFAITH_SHOP_DSN or --shop-dsn to " +
			"user:password@tcp(host:3306)/database, or --wp-config to the shop's wp-config.php, " +
			"or try `goodfaith demo`")
	}
	return woo.Open(f.ShopDSN, f.TablePrefix)
}

func (f shopFlags) openByFile() (*woo.Shop, error) {
	var file *wpconfig.File
	err := asCaller(func() (err error) {
		file, err = wpconfig.Read(f.WPConfig)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("cannot use GOODFAITH_WP_CONFIG (%s): %w", f.WPConfig, err)
	}
	prefix := cmp.Or(f.TablePrefix, file.TablePrefix())
	if f.ShopDSN != "" {
		return woo.Open(f.ShopDSN, prefix)
	}
	config, err := file.Database()
	if err != nil {
		return nil, fmt.Errorf("cannot take the database from %s: %w. Or set GOODFAITH_SHOP_DSN", f.WPConfig, err)
	}
	target, err := mysqlconn.NewTarget(f.WPConfig, config)
	if err != nil {
		return nil, err
	}
	return woo.OpenTarget(target, prefix)
}
