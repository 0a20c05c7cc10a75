package store

import "github.com/goodfaith-dev/goodfaith/models"

// Ids are hashes, so the first of them are a fair sample.
const scoredSampled = 4000

// Marked counts scored customers, and those of them on whom their returns have put a mark.
type Marked struct {
	Scored int
	Low    int // under CAUTION, with the signal RETURN_RATE
	Serial int
}

// SampleMarked counts among a bounded number of the scored customers.
func (v View) SampleMarked(settings models.Settings) (m Marked, err error) {
	const query = `SELECT COUNT(*), COALESCE(SUM(score < ? AND signals LIKE '% RETURN_RATE %'), 0),
			COALESCE(SUM(return_risk >= ?), 0)
		FROM (SELECT score, signals, return_risk FROM goodfaith_customers WHERE orders >= ? ORDER BY id LIMIT ?) sampled`
	row := v.db.Raw(query, settings.Segments.Caution, settings.ReturnRisk.SerialReturner, settings.MinimumOrders,
		scoredSampled).Row()
	err = row.Scan(&m.Scored, &m.Low, &m.Serial)
	return m, err
}

// Exceeds reports whether either mark is on more than a percentage of enough customers to tell.
func (m Marked) Exceeds(percent int) bool {
	const fewestScored = 100
	return m.Scored >= fewestScored && 100*max(m.Low, m.Serial) > percent*m.Scored
}
