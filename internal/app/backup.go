package app

import (
	"archive/zip"
	"cmp"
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

// A backup is a zip file with the embedded state and, unless it is left out, the secret key.

// Backup writes a backup to a file that must not exist. A server may be running.
func (a *App) Backup(ctx context.Context, path string, withKey bool) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists already: choose another name", path)
	}
	staging, err := os.MkdirTemp(filepath.Dir(path), ".goodfaith-backup-")
	if err != nil {
		return fmt.Errorf("cannot write beside %s: %w", path, err)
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
		return err
	}
	return os.Rename(archive, path)
}

// Restore unpacks a backup into a data folder that has no state, once the state and its key have passed their checks.
func (c StateConfig) Restore(ctx context.Context, path string) error {
	if c.Exists() {
		return fmt.Errorf("there is a state in %s already: stop Goodfaith and move that folder away, or choose another with GOODFAITH_DATA_DIR", c.DataDir)
	}
	archive, err := zip.OpenReader(path)
	if err != nil {
		return fmt.Errorf("%s is not a whole Goodfaith backup: %w", path, err)
	}
	defer archive.Close()
	if err := os.MkdirAll(c.DataDir, 0o700); err != nil {
		return err
	}
	staging, err := os.MkdirTemp(c.DataDir, ".restoring-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(staging)
	for _, name := range []string{store.FileName, secret.FileName} {
		if err := unpack(archive, name, staging); err != nil && (name == store.FileName || !errors.Is(err, fs.ErrNotExist)) {
			return fmt.Errorf("cannot take %s from %s: %w", name, path, err)
		}
	}
	if err := c.checkStaged(ctx, staging); err != nil {
		return err
	}
	// A log that an earlier state left would be played over this one.
	for _, suffix := range []string{"-wal", "-shm"} {
		if err := os.Remove(filepath.Join(c.DataDir, store.FileName+suffix)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return os.Rename(filepath.Join(staging, store.FileName), filepath.Join(c.DataDir, store.FileName))
}

// checkStaged also puts the backup's key in place, unless another is given.
func (c StateConfig) checkStaged(ctx context.Context, staging string) error {
	state, err := store.OpenSQLite(ctx, staging)
	if err != nil {
		return err
	}
	defer state.Close()
	if err := state.CheckIntegrity(ctx); err != nil {
		return err
	}
	if version, err := state.Version(ctx); err != nil || version == 0 {
		return cmp.Or(err, errors.New("the backup holds no Goodfaith state"))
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
