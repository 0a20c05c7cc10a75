package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestABackupOfARunningInstanceRestoresWhole(t *testing.T) {
	t.Parallel()
	g := kit.StartSample(t, kit.SQLiteState)
	g.AddRule("ORDER_PLACED", "true", `actions: [{hold: {}}]`)
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	backup := append([]string{"backup", in("b.zip")}, kit.StateFlags(g.State)...)
	succeeds(t, backup...)
	kit.Contains(t, fails(t, backup...), "exists already")
	succeeds(t, "restore", in("b.zip"), "--data-dir", in("restored"))
	restored := kit.StartOn(t, g.Shop, app.StateConfig{DataDir: in("restored")}, g.Clock)
	kit.Equal(t, restored.Do(kit.Everything), g.Do(kit.Everything))
	restored.Do(`{ rule(id: 1) { trigger } }`).Is(t, `{"rule": {"trigger": "ORDER_PLACED"}}`)
	kit.Contains(t, fails(t, "restore", in("b.zip"), "--data-dir", in("restored")), "there is a state in")

	succeeds(t, append([]string{"backup", in("keyless.zip"), "--without-key"}, kit.StateFlags(g.State)...)...)
	whole, err := os.ReadFile(in("b.zip"))
	kit.Must(t, err)
	kit.Must(t, os.WriteFile(in("cut.zip"), whole[:len(whole)/2], 0o600))
	whole[len(whole)/2] ^= 0xff
	kit.Must(t, os.WriteFile(in("flipped.zip"), whole, 0o600))
	for file, cause := range map[string]string{"keyless.zip": "secret key", "cut.zip": "not a whole Goodfaith backup", "flipped.zip": "cannot take goodfaith.db"} {
		kit.Contains(t, fails(t, "restore", in(file), "--data-dir", in("refused")), cause)
		left, _ := os.ReadDir(in("refused"))
		kit.Equal(t, len(left), 0)
	}
	succeeds(t, "restore", in("keyless.zip"), "--data-dir", in("refused"), "--secret-key", kit.SecretKey)
	kit.Contains(t, fails(t, "backup", in("c.zip"), "--state-dsn", "u@tcp(127.0.0.1:1)/x"), "mariadb-dump")
}
