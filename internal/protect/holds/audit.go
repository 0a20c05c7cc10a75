package holds

import (
	"fmt"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	auditReleased  = "HOLD_RELEASED"
	auditCancelled = "HOLD_CANCELLED"
	auditLifted    = "HOLD_LIFTED"
)

// audit records a decision by a key or a person. It leaves out their reason, which erasure could not reach there.
func audit(c *ledger.Change, hold *models.Hold, action string, by models.Actor) error {
	if by.KeyID == "" {
		return nil
	}
	orders, err := c.Tx.Orders([]int64{hold.OrderID})
	if err != nil {
		return err
	}
	order := orders[hold.OrderID]
	if order == nil {
		order = &models.Order{ID: hold.OrderID}
	}
	return c.Tx.Audit(c.Now, by, action, fmt.Sprintf("order %s (hold %d)", order.Number(), hold.ID))
}
