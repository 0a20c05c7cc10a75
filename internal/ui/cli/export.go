package cli

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/internal/app/csv"
)

type exportCommand struct {
	Name       string `arg:"" enum:"customers,flagged,serial-returners,holds,blocks" help:"customers, flagged, serial-returners, holds or blocks."`
	Filter     string `env:"GOODFAITH_EXPORT_FILTER" placeholder:"JSON" help:"A CustomerFilter, such as {\"segments\": [\"RISK\"]}."`
	Month      string `env:"GOODFAITH_EXPORT_MONTH" placeholder:"2026-11" help:"The month of the holds. By default, this one."`
	Semicolons bool   `env:"GOODFAITH_EXPORT_SEMICOLONS" help:"Write semicolons and decimal commas, as Excel expects in much of Europe."`
	stateFlags
}

func (c *exportCommand) Run(ctx context.Context, env *Environment) error {
	a, err := c.openExisting(ctx, env)
	if err != nil {
		return err
	}
	defer a.Close()
	write, err := csv.Prepare(a.Store.View(ctx), csv.Request{Name: c.Name, Filter: c.Filter, Month: c.Month, Semicolons: c.Semicolons}, a.Ledger.Now())
	if err != nil {
		return err
	}
	return write(env.Stdout)
}
