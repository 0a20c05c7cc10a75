package cli

import (
	"context"
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

type keysCommand struct {
	stateFlags
	Create createKeyCommand `cmd:"" help:"Make a key, and print it."`
	List   listKeysCommand  `cmd:"" help:"List the keys."`
	Revoke revokeKeyCommand `cmd:"" help:"End a key's use."`
}

type createKeyCommand struct {
	Name string `arg:"" help:"Who or what will use the key."`
	Role string `enum:"admin,reviewer,viewer,checkout" default:"viewer" env:"GOODFAITH_KEY_ROLE" help:"admin, reviewer, viewer or checkout."`
}

// Run prints nothing but the key on standard output, so that a script can take it.
func (c *createKeyCommand) Run(ctx context.Context, env *Environment, keys *keysCommand) error {
	a, err := keys.openExisting(ctx, env)
	if err != nil {
		return err
	}
	defer a.Close()
	key, token, err := a.Keys.Create(ctx, c.Name, models.Role(strings.ToUpper(c.Role)), commandLine)
	if err != nil {
		return err
	}
	fmt.Fprintf(env.Stderr, "Made the %s key %s. It is shown only this once:\n", c.Role, key.ID)
	fmt.Fprintln(env.Stdout, token)
	return nil
}

type listKeysCommand struct{}

func (*listKeysCommand) Run(ctx context.Context, env *Environment, keys *keysCommand) error {
	a, err := keys.openExisting(ctx, env)
	if err != nil {
		return err
	}
	defer a.Close()
	all, err := a.Store.View(ctx).APIKeys()
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(env.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "ID\tROLE\tCREATED\tREVOKED\tNAME")
	for _, key := range all {
		revoked := "-"
		if !key.RevokedAt.IsZero() {
			revoked = key.RevokedAt.Format(time.DateOnly)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", key.ID, strings.ToLower(string(key.Role)),
			key.CreatedAt.Format(time.DateOnly), revoked, key.Name)
	}
	return table.Flush()
}

type revokeKeyCommand struct {
	ID string `arg:"" help:"The key's id, from the list."`
}

func (c *revokeKeyCommand) Run(ctx context.Context, env *Environment, keys *keysCommand) error {
	a, err := keys.openExisting(ctx, env)
	if err != nil {
		return err
	}
	defer a.Close()
	key, err := a.Keys.Revoke(ctx, c.ID, commandLine)
	if err == nil {
		fmt.Fprintf(env.Stdout, "Revoked the key %s (%s).\n", key.ID, key.Name)
	}
	return err
}
