package store

import "github.com/goodfaith-dev/goodfaith/models"

type reportRow struct {
	ID   int64 `gorm:"primaryKey;autoIncrement:false"`
	Kind string
	Body []byte
}

func (reportRow) TableName() string { return "goodfaith_reports" }

// AddReport stores a report.
func (tx Tx) AddReport(report *models.Report) error {
	return tx.db.Create(&reportRow{report.ID, string(report.Kind), encode(report)}).Error
}

// Reports lists stored reports, newest first, from below an id unless that is 0.
func (v View) Reports(kind *models.ReportKind, before int64, limit int) ([]*models.Report, error) {
	return all[models.Report](newestFirst(whereSet(v.db.Model(&reportRow{}), "kind = ?", kind), before, limit))
}
