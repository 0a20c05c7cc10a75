package api

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type Rule struct {
	*models.Rule
	reading *reading
}

func (r *reading) loadRules() (map[int64]*Rule, error) {
	all, err := r.view.Rules()
	return indexed(r.wrapRules(all), func(rule *Rule) int64 { return rule.ID }), err
}

func (r *reading) wrapRules(found []*models.Rule) []*Rule {
	return mapped(found, func(rule *models.Rule) *Rule { return &Rule{rule, r} })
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
	return r.wrapRules(rules), err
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

func (m Mutations) changeRule(ctx context.Context, id string, work mutationOf[*models.Rule]) (*Rule, error) {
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
		return automation.EditRule(c, id, by,
			func(definition *models.RuleDefinition) error { edit(definition); return nil })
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

// changeStatus runs work in a transaction, and returns the status after it.
func (m Mutations) changeStatus(ctx context.Context, work mutation) (*ingest.Status, error) {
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
	return m.changeStatus(ctx, func(c *ledger.Change, by models.Actor) error {
		return automation.SetPaused(c, false, by, "")
	})
}

type RuleInput struct {
	Name, Condition              string
	Trigger                      models.Trigger
	Actions                      []ActionInput
	Mode                         *models.RuleMode
	CooldownSeconds, HourlyLimit *int
	Schedule                     *string
}

type ActionInput struct {
	Hold, Block, Email, Webhook, Slack, Allowlist, Tag, Flag, OrderNote, Cancel *ActionDetails

	Refuse, Withhold, Challenge *ActionDetails
}

// ActionDetails has the fields of every kind of action's input.
type ActionDetails struct {
	Reason, Message *string
	Text            string
	To, Tags        []string
	Gateways        []string
	EndpointID      string
}

func (in RuleInput) definition() models.RuleDefinition {
	return models.RuleDefinition{
		Name: strings.TrimSpace(in.Name), Trigger: in.Trigger, Condition: in.Condition,
		Actions: mapped(in.Actions, ActionInput.action), Mode: or(in.Mode, models.ModeShadow),
		CooldownSeconds: or(in.CooldownSeconds, 0), Schedule: strings.TrimSpace(or(in.Schedule, "")),
		HourlyLimit: or(in.HourlyLimit, automation.DefaultHourlyLimit),
	}
}

// action has no kind unless exactly one is given, which the rule's check then reports.
func (in ActionInput) action() (action models.Action) {
	for kind, given := range map[models.ActionKind]*ActionDetails{
		models.ActionHold: in.Hold, models.ActionBlock: in.Block, models.ActionEmail: in.Email,
		models.ActionWebhook: in.Webhook, models.ActionSlack: in.Slack, models.ActionAllowlist: in.Allowlist,
		models.ActionTag: in.Tag, models.ActionFlag: in.Flag, models.ActionOrderNote: in.OrderNote,
		models.ActionCancel: in.Cancel,
		models.ActionRefuse: in.Refuse, models.ActionWithhold: in.Withhold, models.ActionChallenge: in.Challenge,
	} {
		if given == nil {
			continue
		}
		if action.Kind != "" {
			return models.Action{}
		}
		text := cmp.Or(given.Text, or(given.Reason, ""), or(given.Message, ""))
		action = models.Action{Kind: kind, Text: text, To: given.To, Tags: given.Tags}
		for _, id := range given.Gateways {
			action.Gateways = append(action.Gateways, strings.TrimSpace(id))
		}
		action.EndpointID, _ = strconv.ParseInt(given.EndpointID, 10, 64)
	}
	return action
}

func (Queries) RuleTriggers(context.Context) ([]*automation.Trigger, error) {
	return pointers(automation.Triggers()), nil
}

type RuleTemplate struct {
	models.RuleDefinition
	Key, Description string
}

func (Queries) RuleTemplates(context.Context) ([]*RuleTemplate, error) {
	return mapped(automation.Templates(), func(t automation.Template) *RuleTemplate {
		return &RuleTemplate{t.Definition, t.Key, t.Description}
	}), nil
}

type RuleProblem struct {
	Severity       RuleProblemSeverity
	Message, Field string
	Line, Column   *int
	Suggestion     *string
}

type RuleProblemSeverity string

func ruleProblems(severity RuleProblemSeverity, problems []automation.Problem) []*RuleProblem {
	return mapped(problems, func(p automation.Problem) *RuleProblem {
		return &RuleProblem{severity, p.Message, p.Field, optional(p.Line), optional(p.Column), optional(p.Suggestion)}
	})
}

func newProofreader(ctx context.Context, r *reading) *automation.Proofreader {
	known := func(kind rulelint.Kind) (rulelint.Known, error) { return r.app.KnownValues.Known(ctx, r.view, kind) }
	return automation.NewProofreader(known, r.view.Lists)
}

func (q Queries) ValidateRule(ctx context.Context, input RuleInput, includeWarnings *bool) ([]*RuleProblem, error) {
	r := read(ctx, q.App)
	problems, err := automation.Validate(r.view, input.definition())
	if err != nil {
		return nil, err
	}
	refusals := ruleProblems("ERROR", problems)
	badCondition := slices.ContainsFunc(problems, func(p automation.Problem) bool { return p.Field == "condition" })
	if badCondition || !or(includeWarnings, false) {
		return refusals, nil
	}
	warnings, err := r.proofreader().WarningsOn(input.Trigger, input.Condition)
	return append(refusals, ruleProblems("WARNING", warnings)...), err
}

func (r *Rule) Warnings() ([]*RuleProblem, error) {
	warnings, err := r.reading.proofreader().WarningsOn(r.Trigger, r.Condition)
	return ruleProblems("WARNING", warnings), err
}
