package ledger

import (
	"fmt"

	"github.com/goodfaith-dev/goodfaith/models"
)

var listingActions = map[Listing]map[bool]string{
	Blocklist: {true: "CUSTOMER_BLOCKED", false: "CUSTOMER_UNBLOCKED"},
	Allowlist: {true: "CUSTOMER_ALLOWLISTED", false: "CUSTOMER_REMOVED_FROM_ALLOWLIST"},
}

// auditListing makes one entry for what a key or a person did at once. Rules have their own log.
func (c *Change) auditListing(ids []string, list Listing, listed bool, by models.Actor) error {
	if by.KeyID == "" || len(ids) == 0 {
		return nil
	}
	subject := ids[0]
	if len(ids) > 1 {
		subject = fmt.Sprintf("%d customers", len(ids))
	}
	return c.Tx.Audit(c.Now, by, listingActions[list][listed], subject)
}
