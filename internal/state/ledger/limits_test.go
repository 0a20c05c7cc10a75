package ledger_test

import (
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestTheLimitsOnWhatStaffEnter(t *testing.T) {
	t.Parallel()
	const invalid, exceeded = models.CodeInvalidInput, models.CodeLimitExceeded
	b, ids := newBare(t, kit.SQLiteState), []string{ann}
	b.do(putting(b.order(1, ann, 0)))
	letters := func(count int) string { return " " + strings.Repeat("é", count) + " " }

	kit.Limit(t, "a reason", 1000, exceeded, func(size int) error {
		return b.try(func(c *ledger.Change) error { return c.SetFlagged(ids, true, robin, letters(size)) })
	})
	kit.Limit(t, "a note", 5000, exceeded, func(size int) error {
		return b.try(func(c *ledger.Change) error { return c.AddNote(ids, letters(size), robin) })
	})
	tidy := func(tags ...string) error {
		_, err := ledger.TidyTags("tags", tags)
		return err
	}
	kit.Limit(t, "a tag", 50, invalid, func(size int) error { return tidy(letters(size)) })
	kit.Limit(t, "tags at once", 50, exceeded, func(size int) error { return tidy(kit.Numbered("tag%d", size)...) })
	kit.Equal(t, []string{kit.Outcome(tidy(" ")), kit.Outcome(tidy("a\x07"))},
		[]string{"INVALID_INPUT", "INVALID_INPUT"})

	tag := func(tags []string, tagged bool) error {
		return b.try(func(c *ledger.Change) error { return c.SetTagged(ids, tags, tagged, robin) })
	}
	kit.Limit(t, "a customer's tags", 50, exceeded, func(size int) error {
		return tag(kit.Numbered("tag%d", size)[size-50:], true)
	})
	kit.Must(t, tag([]string{"tag0"}, false))
	kit.Equal(t, len(kit.Checked(b.view.TagsOf(ids))(t)[ann]), 49)
}

func TestTheLimitsOnAFilter(t *testing.T) {
	const invalid, exceeded = models.CodeInvalidInput, models.CodeLimitExceeded
	type filter = store.CustomerFilter
	for what, c := range map[string]struct {
		limit int
		code  models.ErrorCode
		of    func(size int) filter
	}{
		"characters":  {400, exceeded, func(n int) filter { return filter{Search: new(strings.Repeat("a", n))} }},
		"words":       {20, exceeded, func(n int) filter { return filter{Search: new(strings.Repeat("a ", n))} }},
		"minScore":    {40, invalid, func(n int) filter { return filter{MinScore: &n, MaxScore: new(40)} }},
		"a rate":      {100, invalid, func(n int) filter { return filter{MinReturnRate: new(float64(n))} }},
		"rate < 0":    {0, invalid, func(n int) filter { return filter{MinReturnRate: new(float64(-n))} }},
		"unusualness": {100, invalid, func(n int) filter { return filter{MinUnusualness: &n} }},
		"unusual < 0": {0, invalid, func(n int) filter { return filter{MinUnusualness: new(-n)} }},
	} {
		kit.Limit(t, what, c.limit, c.code, func(size int) error {
			_, err := ledger.CheckFilter(c.of(size))
			return err
		})
	}
}

func TestABlockMustEndInTheFutureAndIsGoneOnceItEnds(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	add := func(lasts time.Duration) string {
		return kit.Outcome(b.try(func(c *ledger.Change) error {
			value := blocks.Value{Kind: models.BlockPhone, Fingerprint: 7}
			_, err := c.AddBlock(value, ledger.Terms{By: robin, Until: c.Now.Add(lasts)})
			return err
		}))
	}
	find := func() string {
		return kit.Outcome(b.try(func(c *ledger.Change) error {
			_, err := c.Block(1)
			return err
		}))
	}
	kit.Equal(t, []string{add(0), add(time.Second), find()}, []string{"INVALID_INPUT", "OK", "OK"})
	b.clock.Advance(time.Second)
	kit.Equal(t, find(), "NOT_FOUND")
}

func TestHalfAMillionValuesCanBeBlocked(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	b.do(func(c *ledger.Change) error {
		for range 499_999 {
			c.NextID("blocks")
		}
		return nil
	})
	// SQL makes the rows far more quickly than the ledger would. They are only counted, so they need no bodies.
	kit.RunOnFile(t, b.Store.String(), `
		WITH RECURSIVE ids(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids WHERE id < 499999)
		INSERT INTO goodfaith_blocks (id, fingerprint, kind, customer_id, ends_at, search, body)
		SELECT id, id, '', '', 0, '', x'' FROM ids`)
	kit.Limit(t, "blocks", 500_000, models.CodeLimitExceeded, func(size int) error {
		return b.try(func(c *ledger.Change) error {
			_, err := c.AddBlock(blocks.Value{Kind: models.BlockPhone, Fingerprint: models.Fingerprint(size)},
				ledger.Terms{})
			return err
		})
	})
}
