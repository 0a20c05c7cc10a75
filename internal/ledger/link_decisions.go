package ledger

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// SetDismissed dismisses or restores the link between two customers.
func (c *Change) SetDismissed(id, linkedID string, dismissed bool, by models.Actor, reason string) error {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return err
	}
	pair := []string{id, linkedID}
	if _, err := c.Customers(pair); err != nil {
		return err
	}
	links, err := c.Tx.Links(pair[:1])
	if err != nil {
		return err
	}
	i := slices.IndexFunc(links[id], func(link models.Link) bool { return link.LinkedID == linkedID })
	if i < 0 {
		return models.Errorf(models.CodeNotFound, "linkedId", "these two customers are not linked")
	}
	if (links[id][i].Dismissal != nil) == dismissed {
		return nil
	}
	kind, event := models.EventLinkDismissed, models.Event{Actor: by.Name, Detail: decision.Reason}
	if !dismissed {
		kind, decision = models.EventLinkRestored, nil
	}
	for end, customerID := range pair {
		event.LinkedID = pair[1-end]
		c.Record(kind, customerID, event)
	}
	if err := c.Tx.SetDismissal(id, linkedID, decision); err != nil {
		return err
	}
	return c.rescoreNow(rescore{causes: because(models.CauseLink, pair), relink: true})
}

// SetTainted taints or clears a device, and rescores those who have ordered from it.
func (c *Change) SetTainted(device models.Fingerprint, tainted bool, by models.Actor, reason string) error {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return err
	}
	taints, err := c.Tx.Taints([]models.Fingerprint{device})
	if err != nil || (taints[device] != nil) == tainted {
		return err
	}
	action := "DEVICE_TAINTED"
	if !tainted {
		action, decision = "DEVICE_CLEARED", nil
	}
	ids, err := c.Tx.AllHolders(device)
	if err != nil {
		return err
	}
	if err := c.catchUpWithPass(ids); err != nil {
		return err
	}
	if err := c.Tx.SetTaint(device, decision); err != nil {
		return err
	}
	if err := c.Tx.Audit(c.Now, by, action, device.String()); err != nil {
		return err
	}
	return c.rescore(rescore{causes: because(models.CauseDevice, ids)})
}
