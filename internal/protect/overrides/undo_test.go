package overrides_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/overrides"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestAnUndoKeepsToItsPeriodAndKindsAndCanBeRunAgain(t *testing.T) {
	g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kit.SQLiteState)
	g.Sync()
	g.Do(`mutation { createRule(input: {
		name: "Too eager", mode: LIVE, trigger: ORDER_PLACED, condition: "true"
		actions: [{block: {}}, {tag: {tags: ["suspect"]}}]
	}) { id } }`)
	emails, moments := []string{"early@example.com", "first@example.com", "last@example.com"}, []time.Time{}
	for _, email := range emails {
		g.Clock.Advance(time.Minute)
		g.Sync(func(w *mockshop.Writer) { w.Place(kit.Order(email)) })
		moments = append(moments, g.Ledger.Now())
	}

	request := overrides.UndoRequest{RuleID: 1, From: moments[1], To: moments[2], Kinds: []models.ActionKind{models.ActionBlock}}
	previewed, err := overrides.PreviewUndo(g.Store.View(t.Context()), request)
	kit.Must(t, err)
	kit.Equal(t, overrides.CountUndo(previewed, overrides.Undone), 2)
	for _, want := range []int{2, 0} {
		done, err := overrides.Undo(t.Context(), g.Ledger, g.Holds, request, models.Actor{Name: "admin"})
		kit.Must(t, err)
		kit.Equal(t, overrides.CountUndo(done, overrides.Undone), want)
	}
	g.Customer(emails[0], "blocked tags").Is(t, `{"blocked": true, "tags": ["suspect"]}`)
	for _, email := range emails[1:] {
		g.Customer(email, "blocked tags").Is(t, `{"blocked": false, "tags": ["suspect"]}`)
	}
}
