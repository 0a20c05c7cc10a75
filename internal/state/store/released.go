package store

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The released package automation has View in its signatures, so a program can refer to these methods without naming
// the type. They are kept only so that such a program still compiles. Goodfaith does not call them.

func (v View) CountTaints() (int, error) { return v.CountFlaggedDevices() }

func (v View) LatestDeeds(subjects []int64, after, through time.Time, limit int) ([]Activity, error) {
	return v.LatestActivities(subjects, after, through, limit)
}

func (v View) ListsRevision() (int64, error) {
	return Document[int64](v, revisionPrefix+string(listsPart))
}

func (v View) MarkedCustomers(from, before time.Time) ([]string, error) {
	return v.LabelledCustomers(from, before)
}

func (v View) MarksOf(ids []string) (map[string][]models.Event, error) { return v.LabelEventsOf(ids) }

func (v View) Norms(BaselinesState) (*baselines.Table, error) { return v.baselines() }

func (v View) Passes() ([]models.Pass, error) { return v.Waivers() }

func (v View) SampleMarked(s models.Settings) (ReturnerSample, error) { return v.SampleReturners(s) }

func (v View) SharedMarks() (map[string]SharedIdentifier, error) { return v.SharedIdentifiers() }

func (v View) TaintedDevices(after *models.Fingerprint, limit int) ([]models.Fingerprint, error) {
	return v.FlaggedDevices(after, limit)
}

func (v View) Taints(devices []models.Fingerprint) (map[models.Fingerprint]*models.Decision, error) {
	return v.DeviceFlags(devices)
}

func (v View) BlockedAlias(mailbox models.Fingerprint) (string, error) {
	buyer, err := v.Buyer("", mailbox)
	return buyer.BlockedAlias, err
}

func (v View) DismissedBy(id string) ([]string, error) {
	buyer, err := v.Buyer(id, 0)
	return buyer.Dismissed, err
}

func (v View) CountLatestOrders(id string, enough int, passes func(*models.Order) bool) (int, error) {
	orders, err := v.NewestOrdersOf(id)
	return min(len(slices.DeleteFunc(orders, func(o *models.Order) bool { return !passes(o) })), enough), err
}

func (v View) BlockedValuesAfter(id int64, limit int) (values []models.Fingerprint, through int64, err error) {
	blocks, err := all[models.Block](v.db.Table(blocksTable).Where("id > ?", id).Order("id").Limit(limit))
	for _, block := range blocks {
		values, id = append(values, block.Value), block.ID
	}
	return values, id, err
}
