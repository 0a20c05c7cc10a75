package store

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

type auditRow struct {
	ID   int64
	At   int64
	Body []byte
}

func (auditRow) TableName() string { return "goodfaith_audit" }

// Audit records that somebody did something to a subject.
func (tx Tx) Audit(at time.Time, actor models.Actor, action, subject string, changes ...models.FieldChange) error {
	entry := models.AuditEntry{Actor: actor.Name, KeyID: actor.KeyID, Action: action, Subject: subject, Changes: changes}
	return tx.db.Create(&auditRow{At: at.Unix(), Body: encode(entry)}).Error
}

// AuditLog lists entries, newest first, from below an id unless that is 0.
func (v View) AuditLog(before int64, limit int) ([]models.AuditEntry, error) {
	var rows []auditRow
	if err := newestFirst(v.db, before, limit).Find(&rows).Error; err != nil {
		return nil, err
	}
	entries := make([]models.AuditEntry, len(rows))
	for i, row := range rows {
		entry, err := decode[models.AuditEntry](row.Body)
		if err != nil {
			return nil, err
		}
		entry.ID, entry.At = row.ID, fromUnix(row.At)
		entries[i] = *entry
	}
	return entries, nil
}
