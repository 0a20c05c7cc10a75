package store

import (
	"database/sql"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Buyer is the little that a checkout needs to know of an email.
type Buyer struct {
	Segment        models.Segment // blank if there is no such customer
	Allowlisted    bool
	Orders         int
	MailboxBlocked bool // under this email or an alias

	// These come along, since each would else cost a checkout a trip to the database.
	HasTags, HasDismissals bool
	LastBlockID            int64 // of anybody's blocked values
}

// Buyer looks up a customer, who need not exist, and their mailbox.
func (v View) Buyer(id string, mailbox models.Fingerprint) (b Buyer, err error) {
	// MAX gives a row where there is no customer. An outer join would cost MySQL a temporary table.
	const query = `SELECT COALESCE(MAX(c.segment), ''), COALESCE(MAX(c.allowlisted), 0), COALESCE(MAX(c.orders), 0),
		EXISTS (SELECT 1 FROM goodfaith_customers WHERE blocked = 1 AND mailbox = ? AND mailbox <> 0),
		EXISTS (SELECT 1 FROM goodfaith_tags WHERE customer_id = ?),
		EXISTS (SELECT 1 FROM goodfaith_dismissals WHERE customer_id = ?),
		COALESCE((SELECT MAX(id) FROM goodfaith_blocks), 0)
		FROM goodfaith_customers c WHERE c.id = ?`
	scan := func(rows *sql.Rows) error {
		return rows.Scan(&b.Segment, &b.Allowlisted, &b.Orders, &b.MailboxBlocked, &b.HasTags, &b.HasDismissals,
			&b.LastBlockID)
	}
	err = v.eachPrepared(query, scan, int64(mailbox), id, id, id)
	return b, err
}
