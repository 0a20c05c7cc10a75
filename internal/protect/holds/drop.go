package holds

import (
	"errors"
	"fmt"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Drop takes jobs out of the queue for a person, and counts them. It leaves one that has ended or is under way.
func (d *Queue) Drop(c *ledger.Change, jobs []*models.Job, by models.Actor, reason string) (dropped int, err error) {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return 0, err
	}
	for _, job := range jobs {
		if !store.IsQueued(job) || (job.Running && job.DueAt.After(c.Now)) {
			continue
		}
		if err := outbox.Drop(c, job, by, ""); err != nil {
			return 0, err
		}
		if err := d.afterDrop(c, job, decision, by); err != nil {
			return 0, err
		}
		dropped++
	}
	if dropped == 0 {
		return 0, nil
	}
	detail := strings.TrimSpace(fmt.Sprintf("%d dropped. %s", dropped, decision.Reason))
	return dropped, c.Tx.Audit(c.Now, by, "QUEUED_ACTIONS_DROPPED", detail)
}

// afterDrop leaves no hold waiting for a job that will not come.
func (d *Queue) afterDrop(c *ledger.Change, job *models.Job, decision *models.Decision, by models.Actor) error {
	hold, err := c.Tx.Hold(job.HoldID)
	if err != nil || hold == nil {
		return err
	}
	switch {
	case job.Kind == models.JobHold && hold.Status == models.HoldHolding:
		hold.Decision, hold.Lifted = decision, true
		if job.Started == 0 {
			return move(c, hold, models.HoldReleased, neverHeld, by)
		}
		// The attempt may have got through.
		return ask(c, hold, models.JobRelease, models.HoldReleasing, askingRelease, by)
	case job.Kind == models.JobRelease && hold.Status == models.HoldReleasing,
		job.Kind == models.JobCancel && hold.Status == models.HoldCancelling:
		return d.giveUp(c, hold, errors.New(by.Name+" dropped the decision before it was carried out"))
	}
	return nil
}
