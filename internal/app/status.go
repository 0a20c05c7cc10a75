package app

import (
	"context"
	"fmt"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/app/pairing"
	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Status is ingest.ReadStatus, with what only a running Goodfaith knows.
func (a *App) Status(ctx context.Context) (*ingest.Status, error) {
	view, now := a.Store.View(ctx), a.Ledger.Now()
	status, err := ingest.ReadStatus(view, now)
	if err != nil {
		return nil, err
	}
	found, err := a.Monitor.Inspect(view, now)
	if err != nil {
		return nil, err
	}
	means, err := a.Means(view)
	if err != nil {
		return nil, err
	}
	rules, err := automation.ListRules(view)
	if err != nil {
		return nil, fmt.Errorf("load the rules: %w", err)
	}
	warn := func(warnings ...string) { status.Warnings = append(status.Warnings, warnings...) }
	if found.CheckoutProblem != "" {
		status.CheckoutProblem = &found.CheckoutProblem
		warn("Checkouts are not being checked. " + found.CheckoutProblem)
	}
	if problem := freezeProblem(found, means.Scorer.Settings()); status.Freeze != nil && problem != "" {
		status.FreezeProblem = &problem
		warn("The freeze stops nobody. " + problem)
	}
	if found.ScoresProblem != "" {
		warn(found.ScoresProblem)
	}
	warn(means.Warnings(rules)...)
	warn(ingest.RuleFailureWarnings(rules, now)...)
	warn(a.Failures.Warnings()...)
	return status, nil
}

// Means describes what this Goodfaith has to carry out the actions of rules.
func (a *App) Means(view store.View) (automation.Means, error) {
	scorer, err := ledger.Scorer(view)
	return automation.Means{Scorer: scorer, HasREST: a.Plugin.REST() != nil, HasMail: a.HasMail}, err
}

// freezeProblem says why a freeze would stop no checkout, or returns "".
func freezeProblem(found pairing.Findings, settings models.Settings) string {
	switch {
	case !settings.Checkout.Enforce:
		return "Enforcement is switched off in the checkout settings."
	case !found.Connected:
		return "The WordPress plugin is not paired, and no checkout has asked Goodfaith lately."
	}
	return found.CheckoutProblem
}
