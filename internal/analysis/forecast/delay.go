package forecast

import "sort"

const (
	// longestDelay is how many days after an order a return is still waited for.
	longestDelay = 120
	// A day of delay is measured only while this many orders have reached it with no return.
	fewestWaiting = 30
	// An order is settled at the age by which this share of returns has come.
	settledShare = 0.9
)

// delay has, for each age in whole days, the share of all returns that have come by then. It starts with 0 and ends
// with 1.
type delay []float32

// learnDelay is Kaplan and Meier's estimate, in which a young order speaks only for the days that it has lived.
func learnDelay(purchases []*purchase, now int64) (d delay, returnRate float64) {
	var left, returned [longestDelay + 1]int // by the day on which an order came back or was last seen
	for _, p := range purchases {
		age := min((now-p.placed)/day, longestDelay)
		if p.returnedBy(p.placed + age*day - 1) {
			age = (p.returns[0].at - p.placed) / day
			returned[age]++
			age++
		}
		left[age]++
	}
	d = delay{0}
	kept, waiting := 1.0, len(purchases)
	for age := range longestDelay {
		waiting -= left[age]
		if waiting < min(fewestWaiting, (len(purchases)+3)/4) || waiting == 0 {
			break
		}
		kept *= 1 - float64(returned[age])/float64(waiting)
		d = append(d, float32(1-kept))
	}
	if kept == 1 {
		return delay{0, 1}, 0
	}
	for age := range d {
		d[age] /= d[len(d)-1]
	}
	return d, 1 - kept
}

// seen is the share of returns that have come by an age in seconds.
func (d delay) seen(age int64) float64 {
	days := int(max(age, 0) / day)
	if days >= len(d)-1 {
		return 1
	}
	part := float64(max(age, 0)%day) / day
	return float64(d[days]) + part*float64(d[days+1]-d[days])
}

// days is the age by which a share of returns has come.
func (d delay) days(share float64) int {
	return sort.Search(len(d)-1, func(age int) bool { return float64(d[age]) >= share })
}
