package ledger

import (
	"sync"

	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// These bound one transaction of a pass, and with it how long a poll or a merchant has to wait for their turn.
// Smaller steps cost more in all, since each commit writes most pages of the indexes again.
const (
	ordersPerStep    = 12_000
	customersPerStep = 500
)

// step is the customers that one transaction of a pass rescores, with their orders.
type step struct {
	after    string
	revision int64 // of the stored orders, from before they were read
	ids      []string
	count    int
	orders   map[string][]*models.Order
}

func readStep(view store.View, after string) (s step, err error) {
	progress, err := view.Progress()
	if err != nil {
		return s, err
	}
	s.after, s.revision = after, progress.Revision
	if s.ids, s.count, err = view.CustomersWithOrders(after, ordersPerStep); err == nil {
		s.orders, err = view.OrdersOfRun(s.ids)
	}
	return s, err
}

// stepReader reads each step while the one before is being written.
type stepReader struct {
	committed store.View
	reading   sync.WaitGroup
	next      *step

	shared        sharing
	linkedPerStep int
}

// readAhead starts to read the step after a customer.
func (r *stepReader) readAhead(after string) {
	r.reading.Wait()
	r.next = nil
	r.reading.Go(func() {
		if next, err := readStep(r.committed, after); err == nil {
			r.next = &next
		}
	})
}

func (r *stepReader) take(c *Change) (step, error) {
	r.reading.Wait()
	next := r.next
	if r.next = nil; next != nil && next.after == c.Progress.Pass.Through && next.revision == c.Progress.Revision {
		return *next, nil
	}
	return readStep(c.Tx.View, c.Progress.Pass.Through)
}
