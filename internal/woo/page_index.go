package woo

import "slices"

const ordersPerPage = 1000

// pageIndex knows the page of every order, refund and item that is copied. All its lists of ids ascend.
type pageIndex struct {
	after      int64 // the id above which orders are copied
	orderCount int
	lastIDs    []int64 // of each page

	refundIDs   []int64
	refundPages []int
	// Items come in runs that belong to one page, so only the first of each run is noted. Only the goroutine that
	// copies the items may touch these.
	itemRunStarts []int64
	itemRunPages  []int
}

// router finds the pages for one table's rows.
type router struct {
	*pageIndex
	nearOrder, nearRefund, nearItem finger
}

// page may pass a row that belongs to no order; the table's add then drops it.
func (r *router) page(holds content, id, owner int64) (page int, wanted bool) {
	switch holds {
	case orders:
		if r.orderCount%ordersPerPage == 0 {
			r.lastIDs = append(r.lastIDs, 0)
		}
		r.orderCount, r.lastIDs[len(r.lastIDs)-1] = r.orderCount+1, id
		return len(r.lastIDs) - 1, true
	case rowsOfItems:
		run, isStart := r.nearItem.search(r.itemRunStarts, owner)
		if !isStart {
			run--
		}
		if run < 0 {
			return 0, false
		}
		return r.itemRunPages[run], true
	}
	page, wanted = r.pageOfRecord(owner)
	switch {
	case wanted && holds == refunds:
		r.refundIDs, r.refundPages = append(r.refundIDs, id), append(r.refundPages, page)
	case wanted && holds == items:
		if runs := len(r.itemRunPages); runs == 0 || r.itemRunPages[runs-1] != page {
			r.itemRunStarts, r.itemRunPages = append(r.itemRunStarts, id), append(r.itemRunPages, page)
		}
	}
	return page, wanted
}

func (r *router) pageOfRecord(id int64) (page int, wanted bool) {
	if refund, is := r.nearRefund.search(r.refundIDs, id); is {
		return r.refundPages[refund], true
	}
	page, _ = r.nearOrder.search(r.lastIDs, id)
	return page, id > r.after && page < len(r.lastIDs)
}

// finger is a binary search that first tries where the last one ended, since a table's owners mostly ascend.
type finger int

func (f *finger) search(ids []int64, id int64) (at int, found bool) {
	if at = int(*f); at < len(ids) && ids[at] < id {
		at++
	}
	if (at > 0 && ids[at-1] >= id) || (at < len(ids) && ids[at] < id) {
		at, _ = slices.BinarySearch(ids, id)
	}
	*f = finger(at)
	return at, at < len(ids) && ids[at] == id
}
