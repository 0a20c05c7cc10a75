package app

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// StateConfig says where Goodfaith's database and its secret key are.
type StateConfig struct {
	DataDir   string
	DSN       string // empty for the embedded database
	SecretKey string // empty for the key in the data folder
}

// Exists reports whether Open would find a database, rather than create a file.
func (c StateConfig) Exists() bool {
	_, err := os.Stat(filepath.Join(c.DataDir, store.FileName))
	return c.DSN != "" || !errors.Is(err, fs.ErrNotExist)
}

// CheckNew checks that the embedded database could be created, and leaves nothing behind.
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
		return fmt.Errorf("cannot write to %s (%w): make it writable, or choose another folder with GOODFAITH_DATA_DIR",
			dir, err)
	}
	return os.Remove(probe)
}

// Open connects to the database without migrating it.
func (c StateConfig) Open(ctx context.Context) (*store.Store, error) {
	if _, err := c.givenKey(); err != nil {
		return nil, err
	}
	if c.DSN != "" {
		return store.OpenMySQL(ctx, c.DSN)
	}
	return store.OpenSQLite(ctx, c.DataDir)
}

// givenKey returns the key in the environment or the data folder, or nil if neither has one.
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

// CheckKey refuses a key that the database was not created with. It returns nil if the database is new and there is no
// key.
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
	remedy := fmt.Sprintf("Customer ids and API keys depend on it: set GOODFAITH_SECRET_KEY to the original key, "+
		"or restore %s", filepath.Join(c.DataDir, secret.FileName))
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

// prepare migrates the database and ties it to its key, which it generates if there is none.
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

// Backup writes a zip file with the embedded database and, optionally, the secret key. The file must not exist. A
// server may be running.
func (a *App) Backup(ctx context.Context, path string, withKey bool) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists already: choose another name", path)
	}
	staging, err := os.MkdirTemp(filepath.Dir(path), ".goodfaith-backup-")
	if err != nil {
		// The staging folder's name would only confuse.
		folder, _ := filepath.Abs(filepath.Dir(path))
		return fmt.Errorf("no backup was written, since no file can be created in %s: %w", folder, errors.Unwrap(err))
	}
	defer os.RemoveAll(staging)
	contents, archive := filepath.Join(staging, "contents"), filepath.Join(staging, "backup.zip")
	if err := os.Mkdir(contents, 0o700); err != nil {
		return err
	}
	if err := a.Store.CopyTo(ctx, filepath.Join(contents, store.FileName)); err != nil {
		return err
	}
	if withKey {
		if _, err := a.Secret.Save(contents); err != nil {
			return err
		}
	}
	err = writeDurably(archive, func(file io.Writer) error {
		packer := zip.NewWriter(file)
		return errors.Join(packer.AddFS(os.DirFS(contents)), packer.Close())
	})
	if err != nil {
		return fmt.Errorf("no backup was written to %s: %w", path, err)
	}
	return os.Rename(archive, path)
}

// Restore unpacks a backup into a data folder that has no database, after checking the backup's database and key.
func (c StateConfig) Restore(ctx context.Context, path string) error {
	backup, err := os.Open(path)
	if err != nil {
		return err
	}
	defer backup.Close()
	return c.RestoreFrom(ctx, backup)
}

// RestoreFrom is Restore for a file that is already open.
func (c StateConfig) RestoreFrom(ctx context.Context, backup *os.File) error {
	if c.Exists() {
		return fmt.Errorf("there is a state in %s already: stop Goodfaith and move that folder away, "+
			"or choose another with GOODFAITH_DATA_DIR", c.DataDir)
	}
	path := backup.Name()
	info, err := backup.Stat()
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(backup, info.Size())
	if err != nil {
		return fmt.Errorf("%s is not a whole Goodfaith backup: %w", path, err)
	}
	if err := os.MkdirAll(c.DataDir, 0o700); err != nil {
		return err
	}
	staging, err := os.MkdirTemp(c.DataDir, ".restoring-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(staging)
	for _, name := range []string{store.FileName, secret.FileName} {
		err := unpack(archive, name, staging)
		if err != nil && (name == store.FileName || !errors.Is(err, fs.ErrNotExist)) {
			return fmt.Errorf("cannot take %s from %s: %w", name, path, err)
		}
	}
	if err := c.checkStaged(ctx, staging); err != nil {
		return err
	}
	// SQLite would replay a log that an earlier database left behind.
	for _, suffix := range []string{"-wal", "-shm"} {
		err := os.Remove(filepath.Join(c.DataDir, store.FileName+suffix))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return os.Rename(filepath.Join(staging, store.FileName), filepath.Join(c.DataDir, store.FileName))
}

// checkStaged checks an unpacked backup. It also installs the backup's key, unless another key is configured.
func (c StateConfig) checkStaged(ctx context.Context, staging string) error {
	state, err := store.OpenSQLite(ctx, staging)
	if err != nil {
		return err
	}
	defer state.Close()
	if err := state.CheckIntegrity(ctx); err != nil {
		return err
	}
	version, err := state.Version(ctx)
	if err != nil {
		return err
	}
	if version == 0 {
		return errors.New("the backup holds no Goodfaith state")
	}
	if key, err := secret.Load(staging); err == nil && c.SecretKey == "" {
		if _, err := key.Save(c.DataDir); err != nil {
			return err
		}
	}
	_, err = c.CheckKey(ctx, state)
	return err
}

func unpack(archive fs.FS, name, into string) error {
	packed, err := archive.Open(name)
	if err != nil {
		return err
	}
	defer packed.Close()
	return writeDurably(filepath.Join(into, name), func(file io.Writer) error {
		_, err := io.Copy(file, packed)
		return err
	})
}

func writeDurably(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if err := write(file); err != nil {
		return errors.Join(err, file.Close())
	}
	return errors.Join(file.Sync(), file.Close())
}
