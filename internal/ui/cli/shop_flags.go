package cli

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/goodfaith-dev/goodfaith/internal/platform/mysqlconn"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/wpconfig"
)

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
	file, err := wpconfig.Read(f.WPConfig)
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
