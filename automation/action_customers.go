package automation

import (
	"errors"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/protect/overrides"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (f *firing) refusal(mark overrides.Label) (string, error) {
	guard := overrides.Guard{
		View: f.view, Scorer: f.scorer, Rule: f.rule.Rule, Customer: f.Customer, Unstored: f.unstored,
	}
	return guard.Refusal(mark)
}

// label plans a block, an allowlisting or a flag, unless a person's decision stands in the way.
func (f *firing) label(action models.Action, what string, do func(*ledger.Change, []string) error) ([]effect, error) {
	refusal, err := f.refusal(overrides.Label{Kind: action.Kind})
	if refusal != "" || err != nil {
		return []effect{{what: refusal}}, err
	}
	ids := []string{f.Customer.ID}
	return []effect{{what, func(c *ledger.Change, _ *models.ActionResult) error { return do(c, ids) }}}, nil
}

var (
	blockAction     = actionKind{needsCustomer: true, severe: true, plan: planBlock}
	allowlistAction = actionKind{needsCustomer: true, plan: planAllowlist}
	flagAction      = actionKind{needsCustomer: true, plan: planFlag}
	tagAction       = actionKind{needsCustomer: true, check: checkTags, plan: planTags}
)

func planBlock(f *firing, action models.Action) ([]effect, error) {
	switch {
	case f.Customer.Allowlisted():
		return skip("the customer is allowlisted")
	case f.Customer.Blocked():
		return skip("the customer is blocked already")
	}
	return f.label(action, "block the customer", func(c *ledger.Change, ids []string) error {
		return c.SetListed(ids, ledger.Blocklist, true, f.actor(), f.reason(action))
	})
}

func planAllowlist(f *firing, action models.Action) ([]effect, error) {
	if f.Customer.Allowlisted() {
		return skip("the customer is allowlisted already")
	}
	return f.label(action, "allowlist the customer", func(c *ledger.Change, ids []string) error {
		return c.SetListed(ids, ledger.Allowlist, true, f.actor(), f.reason(action))
	})
}

func planFlag(f *firing, action models.Action) ([]effect, error) {
	if f.Customer.Flag != nil {
		return skip("the customer is flagged already")
	}
	return f.label(action, "flag the customer for review", func(c *ledger.Change, ids []string) error {
		return c.SetFlagged(ids, true, f.actor(), f.reason(action))
	})
}

func checkTags(action models.Action, _ []*models.Endpoint) error {
	if len(action.Tags) == 0 {
		return errors.New("name at least one tag")
	}
	_, err := ledger.TidyTags("tags", action.Tags)
	return err
}

func planTags(f *firing, action models.Action) (effects []effect, err error) {
	ids := []string{f.Customer.ID}
	existing, err := f.view.TagsOf(ids)
	if err != nil {
		return nil, err
	}
	tags, err := ledger.TidyTags("tags", action.Tags)
	if err != nil {
		return nil, err
	}
	tags = slices.DeleteFunc(tags, func(tag string) bool { return slices.Contains(existing[f.Customer.ID], tag) })
	if len(tags) == 0 {
		return skip("the customer is tagged so already")
	}
	var allowed []string
	for _, tag := range tags {
		refusal, err := f.refusal(overrides.Label{Kind: models.ActionTag, Tag: tag})
		switch {
		case err != nil:
			return nil, err
		case refusal != "":
			effects = append(effects, effect{what: refusal})
		default:
			allowed = append(allowed, tag)
		}
	}
	if len(allowed) == 0 {
		return effects, nil
	}
	do := func(c *ledger.Change, _ *models.ActionResult) error {
		return c.SetTagged(ids, allowed, true, f.actor())
	}
	return append(effects, effect{"tag the customer with " + strings.Join(allowed, ", "), do}), nil
}
