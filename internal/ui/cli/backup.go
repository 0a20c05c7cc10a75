package cli

import (
	"context"
	"errors"
	"fmt"
)

var errStateInMySQL = errors.New("this command is for the embedded state, and GOODFAITH_STATE_DSN is set: " +
	"use mariadb-dump --single-transaction, and keep the secret key with the dump")

type backupCommand struct {
	File       string `arg:"" help:"The zip file to write."`
	WithoutKey bool   `env:"GOODFAITH_BACKUP_WITHOUT_KEY" help:"Leave out the secret key. The backup is then of no use without your own copy of it."`
	stateFlags
}

func (c *backupCommand) Run(ctx context.Context, env *Environment) error {
	if c.StateDSN != "" {
		return errStateInMySQL
	}
	a, err := c.openExisting(ctx, env)
	if err != nil {
		return err
	}
	defer a.Close()
	if err := asCaller(func() error { return a.Backup(ctx, c.File, !c.WithoutKey) }); err != nil {
		return err
	}
	fmt.Fprintf(env.Stdout, "Wrote %s. It holds customers' details: keep it private.\n", c.File)
	return nil
}

type restoreCommand struct {
	File string `arg:"" help:"A file that the command backup wrote."`
	stateFlags
}

func (c *restoreCommand) Run(ctx context.Context, env *Environment) error {
	if c.StateDSN != "" {
		return errStateInMySQL
	}
	file, err := openAsCaller(c.File)
	if err != nil {
		return fmt.Errorf("cannot read the backup: %w", err)
	}
	defer file.Close()
	if err := c.config().RestoreFrom(ctx, file); err != nil {
		return err
	}
	fmt.Fprintf(env.Stdout, "Restored the state in %s.\n", c.DataDir)
	return nil
}
