package app

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// StateConfig says where the state and its key are.
type StateConfig struct {
	DataDir   string
	DSN       string // empty for the embedded state
	SecretKey string // empty for the key in the data folder
}

// Exists reports whether opening the state would find one, rather than make a file.
func (c StateConfig) Exists() bool {
	_, err := os.Stat(filepath.Join(c.DataDir, store.FileName))
	return c.DSN != "" || !errors.Is(err, fs.ErrNotExist)
}

// CheckNew finds what would keep the embedded state from being made, and leaves nothing behind.
func (c StateConfig) CheckNew() error {
	if _, err := c.givenKey(); err != nil {
		return err
	}
	dir := filepath.Clean(c.DataDir)
	for _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) && dir != filepath.Dir(dir); _, err = os.Stat(dir) {
		dir = filepath.Dir(dir)
	}
	probe, err := os.MkdirTemp(dir, ".goodfaith-")
	if err != nil {
		return fmt.Errorf("cannot write to %s (%w): make it writable, or choose another folder with GOODFAITH_DATA_DIR", dir, err)
	}
	return os.Remove(probe)
}

// Open connects to the state without migrating it.
func (c StateConfig) Open(ctx context.Context) (*store.Store, error) {
	if _, err := c.givenKey(); err != nil {
		return nil, err
	}
	if c.DSN != "" {
		return store.OpenMySQL(ctx, c.DSN)
	}
	return store.OpenSQLite(ctx, c.DataDir)
}

// givenKey gives the key in the environment or the data folder, or nil if neither has one.
func (c StateConfig) givenKey() (*secret.Key, error) {
	if c.SecretKey != "" {
		key, err := secret.Parse(c.SecretKey)
		if err != nil {
			return nil, fmt.Errorf("GOODFAITH_SECRET_KEY: %w", err)
		}
		return &key, nil
	}
	key, err := secret.Load(c.DataDir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return &key, err
}

// CheckKey refuses a key that is not the state's. It gives nil if the state is new and no key is given.
func (c StateConfig) CheckKey(ctx context.Context, state *store.Store) (*secret.Key, error) {
	key, err := c.givenKey()
	if err != nil {
		return nil, err
	}
	if version, err := state.Version(ctx); err != nil || version == 0 {
		return key, err
	}
	check, err := state.View(ctx).KeyCheck()
	if err != nil {
		return nil, err
	}
	return key, c.compareKey(state, key, check)
}

func (c StateConfig) compareKey(state *store.Store, key *secret.Key, check string) error {
	remedy := fmt.Sprintf("Customer ids and API keys depend on it: set GOODFAITH_SECRET_KEY to the original key, or restore %s",
		filepath.Join(c.DataDir, secret.FileName))
	switch {
	case check == "":
		return nil
	case key == nil:
		return fmt.Errorf("the secret key that the state in %s was made with is missing. %s", state, remedy)
	case key.Check() != check:
		return fmt.Errorf("the secret key is not the one that the state in %s was made with. %s", state, remedy)
	}
	return nil
}

// prepare migrates the state and ties it to its key, which it makes if there is none.
func (c StateConfig) prepare(ctx context.Context, state *store.Store) (secret.Key, error) {
	key, err := c.CheckKey(ctx, state)
	if err != nil {
		return secret.Key{}, err
	}
	if err := state.Migrate(ctx); err != nil {
		return secret.Key{}, err
	}
	if key == nil {
		made, err := secret.Generate().Save(c.DataDir)
		if err != nil {
			return made, err
		}
		key = &made
	}
	// Another replica may have started at the same moment with a key of its own.
	return *key, state.Update(ctx, func(tx store.Tx) error {
		check, err := tx.KeyCheck()
		if err != nil {
			return err
		}
		if check == "" {
			return tx.PutKeyCheck(key.Check())
		}
		return c.compareKey(state, key, check)
	})
}
