package holds

import (
	"context"
	"errors"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Note has a private note added to an order. Check that there is a REST key.
func Note(c *ledger.Change, order *models.Order, text string, grounds *models.Grounds) (*models.Job, error) {
	return outbox.Enqueue(c, automaticJob(models.JobOrderNote, order, text, grounds))
}

// noteWhatWasDone is for a change that the shop already has, which a pause must not leave unexplained.
func noteWhatWasDone(c *ledger.Change, job models.Job, text string) error {
	job.Payload = text
	_, err := outbox.Enqueue(c, job)
	return err
}

// addNote ends a note with its job's id, by which a second attempt finds that the first got through.
func (d *Queue) addNote(ctx context.Context, job *models.Job) outbox.Result {
	reference := "[" + job.MessageID[len(job.MessageID)-8:] + "]"
	var there bool
	_, why, err := d.openIfWanted(ctx, job, func(p *purchase) (bool, error) {
		if job.Started == 1 {
			return false, nil
		}
		notes, err := p.notes(ctx)
		there = notes.Contain(reference)
		return there, err
	})
	switch {
	case err != nil || why != "":
		return droppedOrFailed(why, err)
	case there:
		return outbox.Result{}
	}
	return resultOf(d.CurrentREST().AddNote(ctx, job.OrderID, job.Payload+" "+reference), "")
}

// openIfWanted opens a job's order, and says why the job is not to be done. What an earlier attempt has begun is
// always finished.
func (d *Queue) openIfWanted(
	ctx context.Context, job *models.Job, begun func(*purchase) (bool, error),
) (p *purchase, why string, err error) {
	p, err = d.open(ctx, job)
	if errors.Is(err, errGone) {
		return nil, errGone.Error(), nil
	}
	if err != nil {
		return nil, "", err
	}
	if isBegun, err := begun(p); err != nil || isBegun {
		return p, "", err
	}
	why, err = d.Objection(d.ledger.Store.View(ctx), job)
	return p, why, err
}

func droppedOrFailed(why string, err error) outbox.Result {
	if err != nil {
		return resultOf(err, "")
	}
	return outbox.Result{Dropped: true, Detail: notChanged(why)}
}
