package store

import (
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

type versionRow struct {
	RuleID  int64 `gorm:"primaryKey;autoIncrement:false"`
	Version int   `gorm:"primaryKey;autoIncrement:false"`
	Body    []byte
}

func (versionRow) TableName() string { return "goodfaith_rule_versions" }

// Rules lists all rules, deleted ones too, oldest first.
func (v View) Rules() ([]*models.Rule, error) {
	return all[models.Rule](v.db.Table("goodfaith_rules").Order("id"))
}

// Rule finds a rule, deleted or not, or returns nil.
func (v View) Rule(id int64) (*models.Rule, error) {
	return only(allIn[models.Rule](v, "goodfaith_rules", "id", []int64{id}))
}

func (v View) activeRules() ([]*models.Rule, error) {
	rules, err := v.Rules()
	isInactive := func(rule *models.Rule) bool { return rule.Deleted || rule.Mode == models.ModeOff }
	return slices.DeleteFunc(rules, isInactive), err
}

// PutRule stores a rule and its latest version.
func (tx Tx) PutRule(rule *models.Rule) error {
	if err := tx.revise(rulesPart); err != nil {
		return err
	}
	if err := tx.PutRuleStatus(rule); err != nil {
		return err
	}
	return upsert(tx, []versionRow{{rule.ID, rule.Version, encode(rule.RuleVersion)}})
}

// PutRuleStatus stores a rule in which only the last failure or the progress of a scheduled run has changed. Snapshots
// are not reloaded for it.
func (tx Tx) PutRuleStatus(rule *models.Rule) error {
	return tx.putBody("goodfaith_rules", rule.ID, rule)
}

// RuleVersions lists a rule's versions, newest first.
func (v View) RuleVersions(id int64) ([]*models.RuleVersion, error) {
	return all[models.RuleVersion](v.db.Model(&versionRow{}).Where("rule_id = ?", id).Order("version DESC"))
}

// A cooldown has its own table, so that it outlasts the evaluations' retention.
type cooldownRow struct {
	RuleID  int64  `gorm:"primaryKey;autoIncrement:false"`
	Subject string `gorm:"primaryKey"`
	FiredAt int64
	EndsAt  int64
}

func (cooldownRow) TableName() string { return "goodfaith_cooldowns" }

// LastFired is when a rule last started a cooldown for a subject, or zero.
func (v View) LastFired(ruleID int64, subject string) (time.Time, error) {
	var row cooldownRow
	err := v.db.Where("rule_id = ? AND subject = ?", ruleID, subject).Limit(1).Find(&row).Error
	return fromUnix(row.FiredAt), err
}

func (tx Tx) StartCooldown(ruleID int64, subject string, at, until time.Time) error {
	return upsert(tx, []cooldownRow{{ruleID, subject, at.Unix(), until.Unix()}})
}

// DeleteCooldowns removes the cooldowns that have ended.
func (tx Tx) DeleteCooldowns(now time.Time) error {
	return tx.db.Where("ends_at < ?", now.Unix()).Delete(&cooldownRow{}).Error
}

type listRow metaRow

func (listRow) TableName() string { return "goodfaith_lists" }

// Lists returns the named lists, by name.
func (v View) Lists() ([]*models.NamedList, error) {
	return all[models.NamedList](v.db.Model(&listRow{}).Order("name"))
}

// ListEntries returns each named list as a set, which the caller may change.
func (v View) ListEntries() (map[string]map[string]bool, error) {
	stored, err := v.Lists()
	lists := make(map[string]map[string]bool, len(stored))
	for _, list := range stored {
		lists[list.Name] = make(map[string]bool, len(list.Entries))
		for _, entry := range list.Entries {
			lists[list.Name][entry] = true
		}
	}
	return lists, err
}

func (tx Tx) PutList(list *models.NamedList) error {
	if err := tx.revise(listsPart); err != nil {
		return err
	}
	return upsert(tx, []listRow{{list.Name, encode(list)}})
}

func (tx Tx) DeleteList(name string) error {
	if err := tx.revise(listsPart); err != nil {
		return err
	}
	return tx.db.Delete(&listRow{Name: name}).Error
}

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
		rows[i] = evaluationRow{e.ID, e.RuleID, e.CustomerID, e.OrderID, e.At.Unix(), string(e.Outcome),
			e.Severe, encode(e)}
	}
	if err := insert(tx, rows); err != nil {
		return err
	}
	return insert(tx, OutwardActionsOf(evaluations))
}

type EvaluationFilter struct {
	ID, RuleID, OrderID *int64
	CustomerID          *string
	Outcome             *models.Outcome
}

func (v View) filterEvaluations(f EvaluationFilter) *gorm.DB {
	query := whereSet(whereSet(v.db.Model(&evaluationRow{}), "id = ?", f.ID), "rule_id = ?", f.RuleID)
	query = whereSet(whereSet(query, "order_id = ?", f.OrderID), "customer_id = ?", f.CustomerID)
	return whereSet(query, "outcome = ?", f.Outcome)
}

// Evaluations lists evaluations, newest first, from below an id unless that is 0. A limit of -1 is none.
func (v View) Evaluations(f EvaluationFilter, before int64, limit int) ([]*models.Evaluation, error) {
	return all[models.Evaluation](newestFirst(v.filterEvaluations(f), before, limit))
}

func (v View) CountEvaluations(f EvaluationFilter) (int, error) { return count(v.filterEvaluations(f)) }

// CountSevere counts a rule's firings that held, blocked or cancelled, after a moment and above an id.
func (v View) CountSevere(ruleID int64, since time.Time, afterID int64) (int, error) {
	return count(v.db.Model(&evaluationRow{}).Where("rule_id = ? AND severe = 1 AND at > ? AND id > ?",
		ruleID, since.Unix(), afterID))
}

// OutwardAction counts the cancellations, order notes or messages that a rule queued at one moment. It names no
// customer and outlasts the rules' log, so that an undo can list what it cannot take back.
type OutwardAction struct {
	ID      int64
	RuleID  int64
	At      int64
	Kind    models.ActionKind
	OrderID int64 // only of a cancellation
	Times   int
}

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
	// The first release stored no counts, so the earlier actions are read from the rules' log.
	if len(counted) > 0 {
		before = fromUnix(counted[0].At)
	}
	fired := v.filterEvaluations(EvaluationFilter{RuleID: &ruleID, Outcome: new(models.OutcomeFired)})
	logged, err := all[models.Evaluation](whereTime(fired, "at", &from, &before).Order("id"))
	return append(OutwardActionsOf(logged), counted...), err
}
