package store

import "database/sql"

// Tag is one tag on one customer.
type Tag struct {
	CustomerID string `gorm:"primaryKey"`
	Tag        string `gorm:"primaryKey"`
}

// TableName implements GORM's Tabler.
func (Tag) TableName() string { return "goodfaith_tags" }

// TagsOf loads the tags of some customers, sorted.
func (v View) TagsOf(customerIDs []string) (map[string][]string, error) {
	const query = "SELECT customer_id, tag FROM goodfaith_tags WHERE customer_id IN {keys} ORDER BY tag"
	tags := map[string][]string{}
	err := v.eachOfCustomers(query, customerIDs, func(rows *sql.Rows) error {
		var id, tag string
		err := rows.Scan(&id, &tag)
		tags[id] = append(tags[id], tag)
		return err
	})
	return tags, err
}

// AddTags stores tags that are not there yet.
func (tx Tx) AddTags(tags []Tag) error { return insert(tx, tags) }

// RemoveTags takes each of some tags off each of some customers.
func (tx Tx) RemoveTags(customerIDs, tags []string) error {
	for _, list := range lists(customerIDs) {
		if err := tx.db.Where("customer_id IN "+list+" AND tag IN ?", tags).Delete(&Tag{}).Error; err != nil {
			return err
		}
	}
	return nil
}

// TagCount is a tag with the number of customers who have it.
type TagCount struct {
	Tag           string
	CustomerCount int
}

// TagCounts lists the tags in use, the most used first.
func (v View) TagCounts(limit int) (counts []TagCount, err error) {
	err = v.db.Model(&Tag{}).Select("tag, COUNT(*) AS customer_count").Group("tag").Order("customer_count DESC, tag").Limit(limit).Scan(&counts).Error
	return counts, err
}
