package automation

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const mostRules = 200

// FindRule fails if there is no such rule, or it has been deleted.
func FindRule(view store.View, id int64) (*models.Rule, error) {
	rule, err := view.Rule(id)
	if err == nil && (rule == nil || rule.Deleted) {
		return nil, models.Errorf(models.CodeNotFound, "id", "no rule has the id %d", id)
	}
	return rule, err
}

// ListRules lists the rules that have not been deleted, oldest first, which is the order in which they are evaluated.
func ListRules(view store.View) ([]*models.Rule, error) {
	rules, err := view.Rules()
	return slices.DeleteFunc(rules, func(rule *models.Rule) bool { return rule.Deleted }), err
}

// CreateRule checks and stores a new rule.
func CreateRule(c *ledger.Change, definition models.RuleDefinition, by models.Actor) (*models.Rule, error) {
	rules, err := ListRules(c.Tx.View)
	if err == nil && len(rules) >= mostRules {
		err = models.Errorf(models.CodeLimitExceeded, "", "there are %d rules already, which is the limit", mostRules)
	}
	if err != nil {
		return nil, err
	}
	rule := &models.Rule{ID: c.NextID("rule")}
	return rule, saveVersion(c, rule, definition, by, "RULE_CREATED")
}

// EditRule makes a new version of a rule, unless the edit changes nothing.
func EditRule(
	c *ledger.Change, id int64, by models.Actor, edit func(*models.RuleDefinition) error,
) (*models.Rule, error) {
	rule, err := FindRule(c.Tx.View, id)
	if err != nil {
		return nil, err
	}
	definition := rule.RuleDefinition
	if err := edit(&definition); err != nil || reflect.DeepEqual(definition, rule.RuleDefinition) {
		return rule, err
	}
	return rule, saveVersion(c, rule, definition, by, "RULE_CHANGED")
}

// RestoreRule makes a new version out of an old one. The mode stays, so that restoring never makes a rule live.
func RestoreRule(c *ledger.Change, id int64, version int, by models.Actor) (*models.Rule, error) {
	return EditRule(c, id, by, func(definition *models.RuleDefinition) error {
		versions, err := c.Tx.RuleVersions(id)
		if err != nil {
			return err
		}
		for _, old := range versions {
			if old.Version == version {
				old.Mode = definition.Mode
				*definition = old.RuleDefinition
				return nil
			}
		}
		return models.Errorf(models.CodeNotFound, "version", "this rule has no version %d", version)
	})
}

func saveVersion(
	c *ledger.Change, rule *models.Rule, definition models.RuleDefinition, by models.Actor, action string,
) error {
	// A rule can always be switched off, whatever has become of what it refers to.
	switchedOff := rule.RuleDefinition
	switchedOff.Mode = models.ModeOff
	if !reflect.DeepEqual(definition, switchedOff) {
		if _, err := accept(c.Tx.View, definition); err != nil {
			return err
		}
	}
	if definition.Schedule != rule.Schedule || definition.Mode != rule.Mode {
		rule.LastRunAt, rule.RunThrough = c.Now, nil
	}
	rule.RuleVersion = models.RuleVersion{
		RuleDefinition: definition, Version: rule.Version + 1, Saved: models.Decision{At: c.Now, By: by.Name},
	}
	rule.Failure = nil
	return putAndAudit(c, by, action, rule)
}

func putAndAudit(c *ledger.Change, by models.Actor, action string, rule *models.Rule) error {
	if err := c.Tx.PutRule(rule); err != nil {
		return err
	}
	return c.Tx.Audit(c.Now, by, action, fmt.Sprintf("%s (rule %d, version %d, %s)", rule.Name, rule.ID, rule.Version,
		rule.Mode))
}

// DeleteRule hides a rule. Its evaluations and holds still name it.
func DeleteRule(c *ledger.Change, id int64, by models.Actor) (*models.Rule, error) {
	rule, err := FindRule(c.Tx.View, id)
	if err != nil {
		return nil, err
	}
	rule.Deleted = true
	return rule, putAndAudit(c, by, "RULE_DELETED", rule)
}

// ResumeRule ends a rule's pause, and starts its hourly count afresh.
func ResumeRule(c *ledger.Change, id int64, by models.Actor) (*models.Rule, error) {
	rule, err := FindRule(c.Tx.View, id)
	if err != nil || rule.Pause == nil {
		return rule, err
	}
	rule.Pause, rule.CountingSince = nil, c.LastID("evaluation")
	return rule, putAndAudit(c, by, "RULE_RESUMED", rule)
}

// SetPaused is the switch for all automation.
func SetPaused(c *ledger.Change, paused bool, by models.Actor, reason string) error {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return err
	}
	switches, err := c.Tx.Switches()
	if err != nil || paused == (switches.AutomationPause != nil) {
		return err
	}
	switches.AutomationPause = decision
	action, detail := "AUTOMATION_PAUSED", decision.Reason
	if !paused {
		switches.AutomationPause, action, detail = nil, "AUTOMATION_RESUMED", ""
	}
	if err := c.Tx.PutSwitches(switches); err != nil {
		return err
	}
	return c.Tx.Audit(c.Now, by, action, detail)
}

// DeleteEndpoint removes an endpoint that no rule uses.
func DeleteEndpoint(c *ledger.Change, id int64, by models.Actor) error {
	if _, err := outbox.FindEndpoint(c.Tx.View, id); err != nil {
		return err
	}
	rules, err := ListRules(c.Tx.View)
	if err != nil {
		return err
	}
	for _, rule := range rules {
		if slices.ContainsFunc(rule.Actions, func(action models.Action) bool { return action.EndpointID == id }) {
			return models.Errorf(models.CodeConflict, "id",
				"the rule %q uses this endpoint: edit or delete the rule first", rule.Name)
		}
	}
	if err := c.Tx.DeleteEndpoint(id); err != nil {
		return err
	}
	return c.Tx.Audit(c.Now, by, "ENDPOINT_DELETED", fmt.Sprint("endpoint ", id))
}
