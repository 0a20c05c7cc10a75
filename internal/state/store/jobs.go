package store

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/models"
)

type jobRow struct {
	ID         int64 `gorm:"primaryKey;autoIncrement:false"`
	Kind       string
	Lane       string
	Status     string
	DueAt      int64
	Running    bool
	Automatic  bool
	CustomerID string
	OrderID    int64
	MadeAt     int64
	Body       []byte
}

func (jobRow) TableName() string { return "goodfaith_jobs" }

// Lane is a queue of jobs for one receiver. A failing lane never delays another.
type Lane string

// MailLane has every email.
const MailLane Lane = "mail"

// EndpointLane has the deliveries to one endpoint.
func EndpointLane(id int64) Lane { return Lane(fmt.Sprint("endpoint ", id)) }

// OrderLane has the changes to one order in the shop.
func OrderLane(id int64) Lane { return Lane(fmt.Sprint("order ", id)) }

func (l Lane) IsOrder() bool { return strings.HasPrefix(string(l), "order ") }

func LaneOf(job *models.Job) Lane {
	switch {
	case job.EndpointID != 0:
		return EndpointLane(job.EndpointID)
	case job.Kind == models.JobEmail:
		return MailLane
	}
	return OrderLane(job.OrderID)
}

func (tx Tx) PutJob(j *models.Job) error {
	return upsert(tx, []jobRow{{j.ID, string(j.Kind), string(LaneOf(j)), string(j.Status), j.DueAt.Unix(), j.Running,
		j.Automatic, j.CustomerID, j.OrderID, j.CreatedAt.Unix(), encode(j)}})
}

func (v View) Job(id int64) (*models.Job, error) { return only(v.JobsByID([]int64{id})) }

func (v View) JobsByID(ids []int64) ([]*models.Job, error) {
	return allIn[models.Job](v, "goodfaith_jobs", "id", ids)
}

type JobFilter struct {
	Lane       *Lane
	Kind       *models.JobKind
	Status     *models.JobStatus
	CustomerID *string
	// Queued picks what automation has yet to do, and the changes to orders that reviewers have asked for.
	Queued bool
}

var statusChanges = []models.JobKind{models.JobHold, models.JobRelease, models.JobCancel}

// IsQueued reports whether JobFilter.Queued picks a job.
func IsQueued(job *models.Job) bool {
	return job.Status == models.JobPending && (job.Automatic || slices.Contains(statusChanges, job.Kind))
}

func (v View) filterJobs(f JobFilter) *gorm.DB {
	query := whereSet(whereSet(v.db.Model(&jobRow{}), "lane = ?", f.Lane), "kind = ?", f.Kind)
	if f.Queued {
		query = query.Where("status = 'PENDING' AND (automatic = 1 OR kind IN ?)", statusChanges)
	}
	return whereSet(whereSet(query, "status = ?", f.Status), "customer_id = ?", f.CustomerID)
}

// Jobs lists jobs, newest first, from below an id unless that is 0. A limit of -1 is none.
func (v View) Jobs(f JobFilter, before int64, limit int) ([]*models.Job, error) {
	return all[models.Job](newestFirst(v.filterJobs(f), before, limit))
}

func (v View) CountJobs(f JobFilter) (int, error) { return count(v.filterJobs(f)) }

func (v View) dueJobs(now time.Time, paused bool) *gorm.DB {
	query := v.db.Model(&jobRow{}).Where("status = 'PENDING' AND due_at <= ?", now.Unix())
	if paused {
		query = query.Where("automatic = 0")
	}
	return query
}

// DueLanes lists the lanes that have a job to do.
func (v View) DueLanes(now time.Time, paused bool) ([]Lane, error) {
	return pluck[Lane](v.dueJobs(now, paused).Distinct(), "lane")
}

// DueJobs lists a lane's next jobs. An order's lane has none while one of its jobs is running.
func (v View) DueJobs(lane Lane, now time.Time, paused bool, limit int) ([]*models.Job, error) {
	if lane.IsOrder() {
		const isRunning = "status = 'PENDING' AND lane = ? AND due_at > ? AND running = 1"
		running, err := count(v.db.Model(&jobRow{}).Where(isRunning, lane, now.Unix()))
		if err != nil || running > 0 {
			return nil, err
		}
	}
	return all[models.Job](v.dueJobs(now, paused).Where("lane = ?", lane).Order("due_at, id").Limit(limit))
}

// Endpoints lists the endpoints, oldest first.
func (v View) Endpoints() ([]*models.Endpoint, error) {
	return all[models.Endpoint](v.db.Table("goodfaith_endpoints").Order("id"))
}

func (v View) Endpoint(id int64) (*models.Endpoint, error) {
	return only(allIn[models.Endpoint](v, "goodfaith_endpoints", "id", []int64{id}))
}

func (tx Tx) PutEndpoint(endpoint *models.Endpoint) error {
	return tx.putBody("goodfaith_endpoints", endpoint.ID, endpoint)
}

// DeleteEndpoint removes an endpoint with its deliveries.
func (tx Tx) DeleteEndpoint(id int64) error {
	if err := deleteIn(tx, "goodfaith_endpoints", "id", []int64{id}); err != nil {
		return err
	}
	return tx.db.Where("lane = ?", EndpointLane(id)).Delete(&jobRow{}).Error
}

// OrderWatch is what the merchant must be told about changes to orders.
type OrderWatch struct {
	// Stop is set while all changes to orders are stopped.
	Stop         *OrderStop `cbor:"1,keyasint,omitempty"`
	StopMailedAt time.Time  `cbor:"2,keyasint,omitzero"`
	// WentOn has the latest held orders that left the hold in the shop without a decision, oldest first.
	WentOn []WentOn `cbor:"3,keyasint,omitempty"`
}

// OrderStop records that the REST API and the shop's database disagreed about an order.
type OrderStop struct {
	Since   time.Time `cbor:"1,keyasint"`
	Reason  string    `cbor:"2,keyasint"`
	OrderID int64     `cbor:"3,keyasint"` // the order on which the two disagreed
}

// WentOn is a held order that left the hold in the shop without a decision.
type WentOn struct {
	Number string    `cbor:"1,keyasint"`
	At     time.Time `cbor:"2,keyasint"`
}

func (v View) OrderWatch() (OrderWatch, error) { return Document[OrderWatch](v, "order_watch") }

func (tx Tx) PutOrderWatch(watch OrderWatch) error { return tx.PutDocument("order_watch", watch) }
