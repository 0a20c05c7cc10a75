package scenarios_test

import (
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func indexesOf(t *testing.T, g *kit.Instance) (definitions string) {
	t.Helper()
	if !g.Store.Embedded() {
		return ""
	}
	db, err := sql.Open("sqlite", filepath.Join(g.State.DataDir, store.FileName))
	kit.Must(t, err)
	defer db.Close()
	kit.Must(t, db.QueryRowContext(t.Context(), "SELECT group_concat(sql ORDER BY name) FROM sqlite_master WHERE type = 'index'").Scan(&definitions))
	return definitions
}

func TestAMerchantCanActAtAnyStageOfTheFirstImport(t *testing.T) {
	t.Parallel()
	stages := map[string]func(store.Progress) bool{
		"reading": func(p store.Progress) bool { return p.ImportCopied == 100 },
		"scoring": func(p store.Progress) bool { return p.Rescore != nil && p.Rescore.Through != "" },
		"linking": func(p store.Progress) bool { return p.Rescore != nil && p.Rescore.Stage == store.StageLinking },
		"linked": func(p store.Progress) bool {
			return p.Rescore != nil && p.Rescore.Stage == store.StageLinking && p.Rescore.Through != ""
		},
	}
	shop := kit.SampleShop(t, models.StorageHPOS)
	for i, act := range []string{
		`mutation { blockEmail(email: "ring-a@example.com") { id } }`,
		`mutation { blockEmail(email: "ring-a@example.com") { id } updateSettings(input: {links: {commonAbove: 2, weakMatchesLink: true}}) { minimumOrders } }`,
	} {
		afterwards := kit.Start(t, shop, kit.SQLiteState)
		indexes := indexesOf(t, afterwards)
		afterwards.Sync()
		afterwards.Do(act)
		afterwards.Sync()
		for name, reached := range stages {
			t.Run(fmt.Sprint(name, " ", i), func(t *testing.T) {
				kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
					g := kit.Start(t, shop, kind)
					importUntil(t, g, reached)
					g.Do(act)
					g.Sync()
					kit.Equal(t, g.Do(kit.Everything), afterwards.Do(kit.Everything))
					kit.Equal(t, !g.Store.Embedded() || indexesOf(t, g) == indexes, true)
				})
			})
		}
	}
}

// Each step of the linking counts only its own customers' neighbours, so a link is counted at one end before the other.
func TestAMerchantCanActOnALinkThatIsCountedAtOneEnd(t *testing.T) {
	t.Parallel()
	shop := kit.SampleShop(t, models.StorageHPOS)
	for name, act := range map[string]string{
		"block":    `mutation { blockCustomer(id: %q) { id } }`,
		"settings": `mutation { updateSettings(input: {minimumOrders: 2}) { minimumOrders } } # %s`,
	} {
		t.Run(name, func(t *testing.T) {
			g, afterwards := kit.Start(t, shop, kit.SQLiteState), kit.Start(t, shop, kit.SQLiteState)
			afterwards.Sync()
			linked, err := afterwards.Store.View(t.Context()).LinkedStandings()
			kit.Must(t, err)
			slices.SortFunc(linked, func(a, b store.Standing) int { return strings.Compare(b.ID, a.ID) })
			last, beforeLast := linked[0].ID, linked[1].ID
			g.Ledger.LinkedPerStep = 1
			importUntil(t, g, func(p store.Progress) bool {
				return p.Rescore != nil && p.Rescore.Stage == store.StageLinking && p.Rescore.Through == beforeLast
			})
			for _, instance := range []*kit.Instance{g, afterwards} {
				instance.Do(fmt.Sprintf(act, last))
				instance.Sync()
			}
			kit.Equal(t, g.Do(kit.Everything), afterwards.Do(kit.Everything))
		})
	}
}

func importUntil(t *testing.T, g *kit.Instance, reached func(store.Progress) bool) {
	t.Helper()
	errCut := errors.New("cut off")
	err := g.Syncer.Sync(store.WithFence(t.Context(), func(view store.View) error {
		progress, err := view.Progress()
		if reached(progress) {
			return errCut
		}
		return err
	}), false)
	kit.Equal(t, errors.Is(err, errCut), true)
}
