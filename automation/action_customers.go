package automation

import (
	"errors"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (f *firing) onCustomer(what string, do func(c *ledger.Change, ids []string) error) ([]effect, error) {
	return []effect{{what, func(c *ledger.Change, _ *models.ActionResult) error { return do(c, []string{f.customer.ID}) }}}, nil
}

var blockAction = actionKind{needsCustomer: true, severe: true, plan: func(f *firing, action models.Action) ([]effect, error) {
	switch {
	case f.customer.Allowlisted():
		return skip("the customer is allowlisted")
	case f.customer.Blocked():
		return skip("the customer is blocked already")
	}
	return f.onCustomer("block the customer", func(c *ledger.Change, ids []string) error {
		return c.SetListed(ids, ledger.Blocklist, true, f.actor(), f.reason(action))
	})
}}

var allowlistAction = actionKind{needsCustomer: true, plan: func(f *firing, action models.Action) ([]effect, error) {
	if f.customer.Allowlisted() {
		return skip("the customer is allowlisted already")
	}
	return f.onCustomer("allowlist the customer", func(c *ledger.Change, ids []string) error {
		return c.SetListed(ids, ledger.Allowlist, true, f.actor(), f.reason(action))
	})
}}

var flagAction = actionKind{needsCustomer: true, plan: func(f *firing, action models.Action) ([]effect, error) {
	if f.customer.Flag != nil {
		return skip("the customer is flagged already")
	}
	return f.onCustomer("flag the customer for review", func(c *ledger.Change, ids []string) error {
		return c.SetFlagged(ids, true, f.actor(), f.reason(action))
	})
}}

var tagAction = actionKind{
	needsCustomer: true,
	check: func(action models.Action, _ []*models.Endpoint) error {
		if len(action.Tags) == 0 {
			return errors.New("name at least one tag")
		}
		_, err := ledger.TidyTags("tags", action.Tags)
		return err
	},
	plan: func(f *firing, action models.Action) ([]effect, error) {
		return f.onCustomer("tag the customer with "+strings.Join(action.Tags, ", "), func(c *ledger.Change, ids []string) error {
			return c.SetTagged(ids, action.Tags, true, f.actor())
		})
	},
}
