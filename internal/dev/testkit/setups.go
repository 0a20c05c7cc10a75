package testkit

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// StartSmall starts an instance that has imported what fill wrote to a shop in SQLite.
func StartSmall(t *testing.T, kind StateKind, fill ...func(*mockshop.Writer)) *Instance {
	t.Helper()
	g := Start(t, SQLiteShop(t, models.StorageHPOS), kind)
	g.Sync(fill...)
	return g
}

// StartSample starts an instance that has imported the HPOS sample shop.
func StartSample(t *testing.T, kind StateKind) *Instance {
	t.Helper()
	g := Start(t, SampleShop(t, models.StorageHPOS), kind)
	g.Sync()
	return g
}

// StartWithREST is StartSmall with a key for a stand-in of the shop's REST API. Its webhooks may reach loopback.
func StartWithREST(t *testing.T, kind StateKind, fill ...func(*mockshop.Writer)) *Instance {
	t.Helper()
	shop, now := SQLiteShop(t, models.StorageHPOS), clock.NewManual(SampleTime)
	g := StartOn(t, shop, NewState(t, kind), now, Loopback, WithREST(t, shop.ServeREST(t, now), mockshop.RESTKey))
	g.Sync(fill...)
	return g
}

// StateText returns the readable text in the embedded database's file and log.
func (i *Instance) StateText() string {
	i.T.Helper()
	// Closing a file drops the process's locks on it, so another process reads it.
	path := filepath.Join(i.State.DataDir, store.FileName)
	content, err := Command("cat", path, path+"-wal").Output()
	Must(i.T, err)
	return strings.Join(regexp.MustCompile(`[ -~]{6,}`).FindAllString(string(content), -1), "\n")
}

// OpenState opens and migrates Goodfaith's database, for a test that needs no shop and no server.
func OpenState(t testing.TB, config app.StateConfig) *store.Store {
	t.Helper()
	skipMigrations(t, config)
	state := Checked(config.Open(t.Context()))(t)
	t.Cleanup(func() { Must(t, state.Close()) })
	Must(t, state.Migrate(t.Context()))
	return state
}

// migratedFile is an empty embedded database in the latest format.
var migratedFile = sync.OnceValues(func() ([]byte, error) {
	folder, err := os.MkdirTemp("", "gf-state-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	state, err := store.OpenSQLite(context.Background(), folder)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(state.Migrate(context.Background()), state.Close()); err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(folder, store.FileName))
})

// skipMigrations copies migratedFile into a data folder that has no database, since migrating takes most of a start.
func skipMigrations(t testing.TB, state app.StateConfig) {
	t.Helper()
	if state.Exists() {
		return
	}
	Must(t, os.MkdirAll(state.DataDir, 0o700))
	Must(t, os.WriteFile(filepath.Join(state.DataDir, store.FileName), Checked(migratedFile())(t), 0o600))
}
