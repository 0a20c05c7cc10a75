package store

import "github.com/goodfaith-dev/goodfaith/models"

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
