package api

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Rule is the schema's Rule.
type Rule struct {
	*models.Rule
	reading *reading
}

func (r *reading) loadRules() (map[int64]*Rule, error) {
	all, err := r.view.Rules()
	rules := make(map[int64]*Rule, len(all))
	for _, rule := range all {
		rules[rule.ID] = &Rule{rule, r}
	}
	return rules, err
}

func (r *Rule) Versions() ([]*models.RuleVersion, error) { return r.reading.view.RuleVersions(r.ID) }

func (r *Rule) Evaluations(outcome *models.Outcome, first *int, after *string) (*EvaluationConnection, error) {
	return r.reading.evaluationPage(store.EvaluationFilter{RuleID: &r.ID, Outcome: outcome}, first, after)
}

func (r *Rule) Holds() (outcomes models.HoldOutcomes, err error) {
	counts, err := r.reading.view.HoldCounts(store.HoldFilter{RuleID: &r.ID})
	for _, count := range counts {
		outcomes.Add(count.Status, count.Holds)
	}
	return outcomes, err
}

func (q Queries) Rules(ctx context.Context) ([]*Rule, error) {
	r := read(ctx, q.App)
	rules, err := automation.ListRules(r.view)
	return mapped(rules, func(rule *models.Rule) *Rule { return &Rule{rule, r} }), err
}

func (q Queries) Rule(ctx context.Context, id string) (*Rule, error) {
	number, err := parseNumber("id", id)
	if err != nil {
		return nil, err
	}
	if rule, err := lookUp(read(ctx, q.App).rules, number); rule == nil || !rule.Deleted {
		return rule, err
	}
	return nil, nil
}

func (m Mutations) changeRule(ctx context.Context, id string, work func(*ledger.Change, int64, models.Actor) (*models.Rule, error)) (*Rule, error) {
	rule, err := changeByID(ctx, m, id, work)
	return &Rule{rule, read(ctx, m.App)}, err
}

func (m Mutations) CreateRule(ctx context.Context, input RuleInput) (*Rule, error) {
	return m.changeRule(ctx, "0", func(c *ledger.Change, _ int64, by models.Actor) (*models.Rule, error) {
		return automation.CreateRule(c, input.definition(), by)
	})
}

func (m Mutations) editRule(ctx context.Context, id string, edit func(*models.RuleDefinition)) (*Rule, error) {
	return m.changeRule(ctx, id, func(c *ledger.Change, id int64, by models.Actor) (*models.Rule, error) {
		return automation.EditRule(c, id, by, func(definition *models.RuleDefinition) error { edit(definition); return nil })
	})
}

func (m Mutations) UpdateRule(ctx context.Context, id string, input RuleInput) (*Rule, error) {
	return m.editRule(ctx, id, func(definition *models.RuleDefinition) { *definition = input.definition() })
}

func (m Mutations) SetRuleMode(ctx context.Context, id string, mode models.RuleMode) (*Rule, error) {
	return m.editRule(ctx, id, func(definition *models.RuleDefinition) { definition.Mode = mode })
}

func (m Mutations) RestoreRuleVersion(ctx context.Context, id string, version int) (*Rule, error) {
	return m.changeRule(ctx, id, func(c *ledger.Change, id int64, by models.Actor) (*models.Rule, error) {
		return automation.RestoreRule(c, id, version, by)
	})
}

func (m Mutations) ResumeRule(ctx context.Context, id string) (*Rule, error) {
	return m.changeRule(ctx, id, automation.ResumeRule)
}

func (m Mutations) DeleteRule(ctx context.Context, id string) (*Rule, error) {
	return m.changeRule(ctx, id, automation.DeleteRule)
}

// changeStatus runs work in a transaction, and gives the status after it.
func (m Mutations) changeStatus(ctx context.Context, work func(*ledger.Change, models.Actor) error) (*ingest.Status, error) {
	if err := m.change(ctx, work); err != nil {
		return nil, err
	}
	return Queries(m).Status(ctx)
}

func (m Mutations) PauseAutomation(ctx context.Context, reason *string) (*ingest.Status, error) {
	return m.changeStatus(ctx, func(c *ledger.Change, by models.Actor) error {
		return automation.SetPaused(c, true, by, or(reason, ""))
	})
}

func (m Mutations) ResumeAutomation(ctx context.Context) (*ingest.Status, error) {
	return m.changeStatus(ctx, func(c *ledger.Change, by models.Actor) error { return automation.SetPaused(c, false, by, "") })
}
