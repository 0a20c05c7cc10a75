package store

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// OutwardAction counts the cancellations, order notes or messages that a rule queued at one moment. It names no
// customer and outlasts the rules' log, so that an undo can say what is beyond its reach.
type OutwardAction struct {
	ID      int64
	RuleID  int64
	At      int64
	Kind    models.ActionKind
	OrderID int64 // only of a cancellation
	Times   int
}

// TableName implements GORM's Tabler.
func (OutwardAction) TableName() string { return "goodfaith_outward_actions" }

// OutwardActionsOf counts the outward actions of some evaluations.
func OutwardActionsOf(evaluations []*models.Evaluation) (actions []OutwardAction) {
	positions := map[OutwardAction]int{}
	for _, evaluation := range evaluations {
		for _, result := range evaluation.Actions {
			if result.JobID == 0 || result.Kind == models.ActionHold {
				continue
			}
			action := OutwardAction{RuleID: evaluation.RuleID, At: evaluation.At.Unix(), Kind: result.Kind}
			if result.Kind == models.ActionCancel {
				action.OrderID = max(result.OrderID, evaluation.OrderID)
			}
			if _, seen := positions[action]; !seen {
				positions[action] = len(actions)
				actions = append(actions, action)
			}
			actions[positions[action]].Times++
		}
	}
	return actions
}

// OutwardActions lists what a rule queued in a period, oldest first.
func (v View) OutwardActions(ruleID int64, from, before time.Time) ([]OutwardAction, error) {
	var counted []OutwardAction
	err := whereTime(v.db, "at", &from, &before).Where("rule_id = ?", ruleID).Order("id").Find(&counted).Error
	if err != nil {
		return nil, err
	}
	// The first release counted nothing, so of its time only the rules' log can tell.
	if len(counted) > 0 {
		before = fromUnix(counted[0].At)
	}
	fired := v.filterEvaluations(EvaluationFilter{RuleID: &ruleID, Outcome: new(models.OutcomeFired)})
	logged, err := all[models.Evaluation](whereTime(fired, "at", &from, &before).Order("id"))
	return append(OutwardActionsOf(logged), counted...), err
}
