package store

import (
	"database/sql"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

type linkRow struct {
	CustomerID string `gorm:"primaryKey"`
	LinkedID   string `gorm:"primaryKey"`
	Body       []byte
}

func (linkRow) TableName() string { return "goodfaith_links" }
func (r *linkRow) weight() int    { return len(r.Body) }

// A dismissal is kept apart from its link, so that it still holds if the link goes and comes back.
type dismissalRow linkRow

func (dismissalRow) TableName() string { return "goodfaith_dismissals" }

// Pair is the two ends of a link.
type Pair struct{ CustomerID, LinkedID string }

// Links loads the links of some customers, dismissed ones too, sorted by the id at the far end.
func (v View) Links(customerIDs []string) (map[string][]models.Link, error) {
	links := make(map[string][]models.Link, len(customerIDs))
	const query = `SELECT l.customer_id, l.linked_id, l.body, d.body FROM goodfaith_links l
		LEFT JOIN goodfaith_dismissals d ON d.customer_id = l.customer_id AND d.linked_id = l.linked_id
		WHERE l.customer_id IN {keys} ORDER BY l.customer_id, l.linked_id`
	return links, v.eachOfCustomers(query, customerIDs, func(rows *sql.Rows) error {
		var link models.Link
		var evidenceBody, dismissalBody sql.RawBytes
		if err := rows.Scan(&link.CustomerID, &link.LinkedID, &evidenceBody, &dismissalBody); err != nil {
			return err
		}
		evidence, err := decode[[]models.Evidence](evidenceBody)
		if err == nil && len(dismissalBody) > 0 {
			link.Dismissal, err = decode[models.Decision](dismissalBody)
		}
		if err == nil {
			link.Evidence = *evidence
			links[link.CustomerID] = append(links[link.CustomerID], link)
		}
		return err
	})
}

// DismissedPairs gives every dismissed pair, in both directions, whether or not it is linked now.
func (v View) DismissedPairs() (map[Pair]bool, error) {
	var pairs []Pair
	err := v.db.Model(&dismissalRow{}).Find(&pairs).Error
	dismissed := make(map[Pair]bool, len(pairs))
	for _, pair := range pairs {
		dismissed[pair] = true
	}
	return dismissed, err
}

// EachLinkedPair visits every link that is not dismissed, in one of its two directions.
func (v View) EachLinkedPair(visit func(Pair)) error {
	return each(v.db.Raw(`SELECT l.customer_id, l.linked_id FROM goodfaith_links l
		LEFT JOIN goodfaith_dismissals d ON d.customer_id = l.customer_id AND d.linked_id = l.linked_id
		WHERE l.customer_id < l.linked_id AND d.customer_id IS NULL`), func(rows *sql.Rows) error {
		var pair Pair
		err := rows.Scan(&pair.CustomerID, &pair.LinkedID)
		visit(pair)
		return err
	})
}

// PutLinks stores links with their mirror images.
func (tx Tx) PutLinks(links []models.Link) error {
	rows := make([]linkRow, 0, 2*len(links))
	for _, link := range links {
		mirror := slices.Clone(link.Evidence)
		for i := range mirror {
			mirror[i].OrderID, mirror[i].LinkedOrderID = mirror[i].LinkedOrderID, mirror[i].OrderID
		}
		rows = append(rows, linkRow{link.CustomerID, link.LinkedID, encode(link.Evidence)}, linkRow{link.LinkedID, link.CustomerID, encode(mirror)})
	}
	return upsert(tx, rows)
}

// DeleteLinks removes links with their mirror images.
func (tx Tx) DeleteLinks(links []models.Link) error {
	farEnds := map[string][]string{}
	for _, link := range links {
		farEnds[link.CustomerID] = append(farEnds[link.CustomerID], link.LinkedID)
		farEnds[link.LinkedID] = append(farEnds[link.LinkedID], link.CustomerID)
	}
	for customerID, linkedIDs := range farEnds {
		for _, list := range lists(linkedIDs) {
			if err := tx.db.Exec("DELETE FROM goodfaith_links WHERE customer_id = ? AND linked_id IN "+list, customerID).Error; err != nil {
				return err
			}
		}
	}
	return nil
}

// SetDismissal dismisses the link between two customers, or restores it if the decision is nil.
func (tx Tx) SetDismissal(a, b string, decision *models.Decision) error {
	if decision == nil {
		return tx.db.Where("(customer_id = ? AND linked_id = ?) OR (customer_id = ? AND linked_id = ?)", a, b, b, a).Delete(&dismissalRow{}).Error
	}
	return upsert(tx, []dismissalRow{{a, b, encode(decision)}, {b, a, encode(decision)}})
}

// Standing is the little that ranking a ring needs to know of a member.
type Standing struct {
	ID          string
	Score       int
	Segment     models.Segment
	Blocked     bool
	RefundValue int64 // in hundredths
}

// LinkedStandings gives the standing of every customer who has a link.
func (v View) LinkedStandings() (standings []Standing, err error) {
	err = v.db.Model(&customerRow{}).Where("links > 0").Find(&standings).Error
	return standings, err
}
