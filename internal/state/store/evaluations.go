package store

import (
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

type evaluationRow struct {
	ID         int64 `gorm:"primaryKey;autoIncrement:false"`
	RuleID     int64
	CustomerID string
	OrderID    int64
	At         int64
	Outcome    string
	Severe     bool
	Body       []byte
}

func (evaluationRow) TableName() string { return "goodfaith_evaluations" }
func (r *evaluationRow) weight() int    { return len(r.Body) }

// AddEvaluations stores evaluations, and counts their outward actions.
func (tx Tx) AddEvaluations(evaluations []*models.Evaluation) error {
	rows := make([]evaluationRow, len(evaluations))
	for i, e := range evaluations {
		rows[i] = evaluationRow{e.ID, e.RuleID, e.CustomerID, e.OrderID, e.At.Unix(), string(e.Outcome), e.Severe, encode(e)}
	}
	if err := insert(tx, rows); err != nil {
		return err
	}
	return insert(tx, OutwardActionsOf(evaluations))
}

// EvaluationFilter picks evaluations. A zero field does not narrow the choice.
type EvaluationFilter struct {
	ID, RuleID, OrderID *int64
	CustomerID          *string
	Outcome             *models.Outcome
}

func (v View) filterEvaluations(f EvaluationFilter) *gorm.DB {
	query := whereSet(whereSet(v.db.Model(&evaluationRow{}), "id = ?", f.ID), "rule_id = ?", f.RuleID)
	return whereSet(whereSet(whereSet(query, "order_id = ?", f.OrderID), "customer_id = ?", f.CustomerID), "outcome = ?", f.Outcome)
}

// Evaluations lists evaluations, newest first, from below an id unless that is 0. A limit of -1 is none.
func (v View) Evaluations(f EvaluationFilter, before int64, limit int) ([]*models.Evaluation, error) {
	return all[models.Evaluation](newestFirst(v.filterEvaluations(f), before, limit))
}

// CountEvaluations counts the evaluations that a filter picks.
func (v View) CountEvaluations(f EvaluationFilter) (int, error) { return count(v.filterEvaluations(f)) }

// CountSevere counts a rule's firings that held, blocked or cancelled, after a moment and above an id.
func (v View) CountSevere(ruleID int64, since time.Time, afterID int64) (int, error) {
	return count(v.db.Model(&evaluationRow{}).Where("rule_id = ? AND severe = 1 AND at > ? AND id > ?", ruleID, since.Unix(), afterID))
}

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
