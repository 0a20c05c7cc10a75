package store

import (
	"github.com/goodfaith-dev/goodfaith/models"
)

// Ids are hashes, so the first of them are a fair sample.
const scoredSampled = 4000

// ReturnerSample counts scored customers, and those of them on whom their returns have put a mark.
type ReturnerSample struct {
	Scored int
	Low    int // under CAUTION, with the signal RETURN_RATE
	Serial int
}

// SampleReturners counts among a bounded number of the scored customers.
func (v View) SampleReturners(settings models.Settings) (m ReturnerSample, err error) {
	const query = `SELECT COUNT(*), COALESCE(SUM(score < ? AND signals LIKE '% RETURN_RATE %'), 0),
			COALESCE(SUM(return_risk >= ?), 0)
		FROM (SELECT score, signals, return_risk FROM goodfaith_customers WHERE orders >= ? ORDER BY id LIMIT ?) sampled`
	row := v.db.Raw(query, settings.Segments.Caution, settings.ReturnRisk.SerialReturner, settings.MinimumOrders,
		scoredSampled).Row()
	err = row.Scan(&m.Scored, &m.Low, &m.Serial)
	return m, err
}

// Exceeds reports whether either mark is on more than a percentage of enough customers to tell.
func (m ReturnerSample) Exceeds(percent int) bool {
	const fewestScored = 100
	return m.Scored >= fewestScored && 100*max(m.Low, m.Serial) > percent*m.Scored
}

// CountUnscored counts the customers who stand in NORMAL only for want of a score.
func (v View) CountUnscored(minimumOrders int) (int, error) {
	const tooFewOrders = "segment = ? AND (placeholder OR orders < ?)"
	total, err := count(v.db.Model(&customerRow{}).Where(tooFewOrders, models.SegmentNormal, minimumOrders))
	if err != nil {
		return 0, err
	}
	// Refused parcels count towards the minimum too, and only the profile has their number.
	var ids []string
	query := v.filterCustomers(CustomerFilter{Concerns: []string{string(models.ConcernRefusedParcels)}})
	if err := query.Where(tooFewOrders, models.SegmentNormal, minimumOrders).Pluck("id", &ids).Error; err != nil {
		return 0, err
	}
	refusers, err := v.Customers(ids)
	for _, customer := range refusers {
		if customer.Own.Scored {
			total--
		}
	}
	return total, err
}
