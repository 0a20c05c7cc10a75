package woo

import "slices"

// pageIndex records the page of every order, refund and item that a scan has copied. All its lists of ids are sorted.
type pageIndex struct {
	after      int64 // only orders with a higher id are copied
	orderCount int
	lastIDs    []int64 // of each page

	refundIDs   []int64
	refundPages []int
	// Consecutive items mostly belong to one page, so only the first item of each run is recorded. Only the goroutine
	// that copies the items may use these fields.
	itemRunStarts []int64
	itemRunPages  []int
}

// router finds the pages for one table's rows.
type router struct {
	*pageIndex
	nearOrder, nearRefund, nearItem finger
}

// page returns the page of a row. It may accept a row that belongs to no order, which table.add drops later.
func (r *router) page(kind rowKind, id, owner int64) (page int, wanted bool) {
	switch kind {
	case orderRows:
		if r.orderCount%ordersPerPage == 0 {
			r.lastIDs = append(r.lastIDs, 0)
		}
		r.orderCount, r.lastIDs[len(r.lastIDs)-1] = r.orderCount+1, id
		return len(r.lastIDs) - 1, true
	case itemDetailRows:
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
	case wanted && kind == refundRows:
		r.refundIDs, r.refundPages = append(r.refundIDs, id), append(r.refundPages, page)
	case wanted && kind == itemRows:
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

// finger does a finger search: a binary search that first tries the place where the previous search ended. That
// usually succeeds, because the owners of a table's rows mostly ascend.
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
