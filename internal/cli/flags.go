package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
)

type shopFlags struct {
	ShopDSN     string `group:"Shop" placeholder:"DSN" help:"The shop's database: user:password@tcp(host:3306)/name. SELECT is all that the user needs."`
	TablePrefix string `group:"Shop" placeholder:"wp_" help:"The prefix of the shop's tables. It is found by itself when the database holds one shop."`
}

func (f shopFlags) open() (*woo.Shop, error) {
	if f.ShopDSN == "" {
		return nil, errors.New("no shop is given: set GOODFAITH_SHOP_DSN or --shop-dsn to user:password@tcp(host:3306)/database, or try `goodfaith demo`")
	}
	return woo.Open(f.ShopDSN, f.TablePrefix)
}

type stateFlags struct {
	DataDir   string `group:"State" default:"goodfaith-data" help:"The folder for the embedded state and the secret key."`
	StateDSN  string `group:"State" placeholder:"DSN" help:"A MySQL database for the state, in place of the embedded one."`
	SecretKey string `group:"State" placeholder:"KEY" help:"The secret key, of 32+ characters, in place of the one in the data folder."`
}

func (f stateFlags) config() app.StateConfig {
	return app.StateConfig{DataDir: f.DataDir, DSN: f.StateDSN, SecretKey: f.SecretKey}
}

func (f stateFlags) open(ctx context.Context, env *Environment, shop *woo.Shop) (*app.App, error) {
	return app.Open(ctx, app.Config{State: f.config(), Shop: shop, Clock: env.Clock, Log: env.log})
}

// openExisting is for commands that would be of no use on a state made just now in the wrong folder.
func (f stateFlags) openExisting(ctx context.Context, env *Environment) (*app.App, error) {
	if !f.config().Exists() {
		return nil, fmt.Errorf("there is no state in %s: run `goodfaith sync` first, or point GOODFAITH_DATA_DIR or GOODFAITH_STATE_DSN at it", f.DataDir)
	}
	return f.open(ctx, env, nil)
}
