package advice

import (
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type SetupStepKind string

const (
	StepUnderstanding SetupStepKind = "UNDERSTANDING"
	StepPlugin        SetupStepKind = "PLUGIN"
	StepMail          SetupStepKind = "MAIL"
	StepSettings      SetupStepKind = "SETTINGS"
	StepFirstRule     SetupStepKind = "FIRST_RULE"
)

// SetupStep is one thing to set up. It is done once Goodfaith can see that it is, or an admin has ticked it off.
type SetupStep struct {
	Kind SetupStepKind
	Done bool
}

const tickedDocument = "setup_ticked"

// SetupSteps gives all steps, in the order in which to take them.
func SetupSteps(view store.View, hasMail bool) ([]SetupStep, error) {
	ticked, err := store.Document[[]SetupStepKind](view, tickedDocument)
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
	steps := []SetupStep{
		{StepUnderstanding, overruled}, {StepPlugin, connected}, {StepMail, hasMail}, {StepSettings, tuned},
		{StepFirstRule, running},
	}
	for i, step := range steps {
		steps[i].Done = step.Done || slices.Contains(ticked, step.Kind)
	}
	return steps, err
}

// TickOff marks a step as done, or as not wanted.
func TickOff(tx store.Tx, kind SetupStepKind, at time.Time, by models.Actor) error {
	ticked, err := store.Document[[]SetupStepKind](tx.View, tickedDocument)
	if err != nil || slices.Contains(ticked, kind) {
		return err
	}
	if err := tx.PutDocument(tickedDocument, append(ticked, kind)); err != nil {
		return err
	}
	return tx.Audit(at, by, "SETUP_STEP_TICKED_OFF", string(kind))
}

// changedSettings reports whether the understanding settings differ from the defaults, and whether any others do.
func changedSettings(view store.View) (overruled, tuned bool, err error) {
	settings, _, err := view.Settings()
	for _, change := range models.DefaultSettings().ChangesTo(settings) {
		if strings.HasPrefix(change.Field, "understanding.") {
			overruled = true
		} else {
			tuned = true
		}
	}
	return overruled, tuned, err
}

// hasPlugin also counts a checkout key, which means that the plugin was connected by hand.
func hasPlugin(view store.View) (bool, error) {
	pairing, err := view.Pairing()
	if err != nil {
		return false, err
	}
	if pairing != nil {
		return pairing.Problem == "", nil
	}
	keys, err := view.APIKeys()
	guardsCheckout := func(key *models.APIKey) bool { return key.Role == models.RoleCheckout && key.RevokedAt.IsZero() }
	return slices.ContainsFunc(keys, guardsCheckout), err
}
