package store

import (
	"slices"
	"time"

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

// Rule finds a rule, deleted or not, or gives nil.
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

// StartCooldown records a firing.
func (tx Tx) StartCooldown(ruleID int64, subject string, at, until time.Time) error {
	return upsert(tx, []cooldownRow{{ruleID, subject, at.Unix(), until.Unix()}})
}

// DeleteCooldowns removes the cooldowns that have ended.
func (tx Tx) DeleteCooldowns(now time.Time) error {
	return tx.db.Where("ends_at < ?", now.Unix()).Delete(&cooldownRow{}).Error
}

type listRow metaRow

func (listRow) TableName() string { return "goodfaith_lists" }

// Lists gives the named lists, by name.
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

// PutList stores a list, in place of any with its name.
func (tx Tx) PutList(list *models.NamedList) error {
	if err := tx.revise(listsPart); err != nil {
		return err
	}
	return upsert(tx, []listRow{{list.Name, encode(list)}})
}

// DeleteList removes a list.
func (tx Tx) DeleteList(name string) error {
	if err := tx.revise(listsPart); err != nil {
		return err
	}
	return tx.db.Delete(&listRow{Name: name}).Error
}
