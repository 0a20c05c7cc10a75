package store

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

// OrderSubject is the subject of a cooldown on an order, for a rule in some mode.
func OrderSubject(mode models.RuleMode, orderID int64) string {
	return fmt.Sprint(string(mode[:1]), " order ", orderID)
}

// FreeOrderID prepares an id that the shop has used before for a new order. It deletes the earlier order's facts and
// cooldowns, and drops its queued changes. Its log entries stay with their customer, and no longer name an order id.
// Holds are left to the review queue, which must also close them.
func (tx Tx) FreeOrderID(successor *models.Order, now time.Time) error {
	id := successor.ID
	if err := deleteIn(tx, "goodfaith_order_facts", "id", []int64{id}); err != nil {
		return err
	}
	subjects := []string{OrderSubject(models.ModeLive, id), OrderSubject(models.ModeShadow, id)}
	if err := tx.db.Where("subject IN ?", subjects).Delete(&cooldownRow{}).Error; err != nil {
		return err
	}
	if err := tx.db.Model(&OutwardAction{}).Where("order_id = ?", id).Update("order_id", 0).Error; err != nil {
		return err
	}
	if err := tx.detachJobs(id, now); err != nil {
		return err
	}
	if err := tx.detachEvents(id); err != nil {
		return err
	}
	if err := tx.detachEvaluations(successor); err != nil {
		return err
	}
	return tx.detachRefusals(successor)
}

func (tx Tx) detachJobs(orderID int64, now time.Time) error {
	jobs, err := allIn[models.Job](tx.View, "goodfaith_jobs", "order_id", []int64{orderID})
	if err != nil {
		return err
	}
	for _, job := range jobs {
		if job.Status == models.JobPending && LaneOf(job).IsOrder() {
			detail := fmt.Sprintf("The shop has given the id %d to another order, which was left alone.", orderID)
			job.Status, job.Running = models.JobDropped, false
			job.Attempts = append(job.Attempts, models.Attempt{At: now, Detail: detail})
		}
		job.OrderID = 0
		if err := tx.PutJob(job); err != nil {
			return err
		}
	}
	return nil
}

func (tx Tx) detachEvents(orderID int64) error {
	events, err := tx.Events(EventFilter{OrderIDs: []int64{orderID}}, 0, -1)
	if err != nil {
		return err
	}
	for _, event := range events {
		event.OrderID, event.OrderNumber = 0, cmp.Or(event.OrderNumber, strconv.FormatInt(orderID, 10))
		if err := tx.rewriteEvent(event); err != nil {
			return err
		}
	}
	return nil
}

// ofEarlierOrder selects the log entries under an order's id, except those of the order's own checkout, which can be
// written before the order is read.
func (tx Tx) ofEarlierOrder(successor *models.Order) *gorm.DB {
	return tx.db.Where("order_id = ? AND NOT (customer_id = ? AND at >= ?)",
		successor.ID, successor.CustomerID, successor.CreatedAt.Unix())
}

func (tx Tx) detachEvaluations(successor *models.Order) error {
	evaluations, err := all[models.Evaluation](tx.ofEarlierOrder(successor).Model(&evaluationRow{}))
	if err != nil {
		return err
	}
	detach := func(evaluation *models.Evaluation) {
		evaluation.OrderID = 0
		for i := range evaluation.Actions {
			evaluation.Actions[i].OrderID = 0
		}
	}
	for _, evaluation := range evaluations {
		if err := tx.AmendEvaluation(evaluation.ID, detach); err != nil {
			return err
		}
	}
	return nil
}

func (tx Tx) detachRefusals(successor *models.Order) error {
	refusals, err := findRefusals(tx.ofEarlierOrder(successor))
	if err != nil {
		return err
	}
	for _, refusal := range refusals {
		refusal.OrderID = 0
	}
	return tx.UpdateRefusals(refusals...)
}
