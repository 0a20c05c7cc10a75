// Package setup says what a merchant has yet to set up.
package setup

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Kind names a step.
type Kind string

// The steps.
const (
	Understanding Kind = "UNDERSTANDING"
	Plugin        Kind = "PLUGIN"
	Mail          Kind = "MAIL"
	Settings      Kind = "SETTINGS"
	FirstRule     Kind = "FIRST_RULE"
)

// Step is one thing to set up. It is done once Goodfaith can see that it is, or an admin has ticked it off.
type Step struct {
	Kind Kind
	Done bool
}

const tickedDocument = "setup_ticked"

// Steps gives all steps, in the order in which to take them.
func Steps(view store.View, hasMail bool) ([]Step, error) {
	ticked, err := store.Document[[]Kind](view, tickedDocument)
	if err != nil {
		return nil, err
	}
	overruled, tuned, err := changedSettings(view)
	if err != nil {
		return nil, err
	}
	connected, err := hasPlugin(view)
	if err != nil {
		return nil, err
	}
	rules, err := view.Rules()
	running := slices.ContainsFunc(rules, func(rule *models.Rule) bool { return rule.Mode != models.ModeOff })
	steps := []Step{
		{Understanding, overruled}, {Plugin, connected}, {Mail, hasMail}, {Settings, tuned}, {FirstRule, running},
	}
	for i, step := range steps {
		steps[i].Done = step.Done || slices.Contains(ticked, step.Kind)
	}
	return steps, err
}

// TickOff marks a step as done, or as not wanted.
func TickOff(tx store.Tx, kind Kind, at time.Time, by models.Actor) error {
	ticked, err := store.Document[[]Kind](tx.View, tickedDocument)
	if err != nil || slices.Contains(ticked, kind) {
		return err
	}
	if err := tx.PutDocument(tickedDocument, append(ticked, kind)); err != nil {
		return err
	}
	return tx.Audit(at, by, "SETUP_STEP_TICKED_OFF", string(kind))
}
