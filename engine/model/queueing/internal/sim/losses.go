package sim

import "fmt"

// mostLostRunning is how many customers may be lost with no departure between, in a
// run that ends by its departures, before it is taken to be endless.
const mostLostRunning = 1 << 22

// A lossWatch holds the loop's quota as last seen, and the count of the lost when that changed.
type lossWatch struct{ quota, lost int64 }

// checkLosses fails a run that waits for departures while everyone is lost. With no
// optional feature a free server takes whoever comes, so that cannot last.
func (l *loop) checkLosses() {
	lost := l.books.whole.lost
	if l.quota <= 0 || l.quota != l.losses.quota || l.sys.Features == 0 {
		l.losses = lossWatch{l.quota, lost}
	} else if run := lost - l.losses.lost; run > mostLostRunning {
		l.fail(fmt.Errorf("the last %d customers, up to time %.6g, were all lost, and \"customers\" counts only those who are served and leave, so the run cannot end; "+
			"look for servers or a resource that stay at 0, or a balk that always holds, or end the run by horizon", run, l.time()))
	}
}
