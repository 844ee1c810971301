// Package chooser decides whether a worker runs its next round in lanes or as scalar Go.
//
// Which is faster depends on the model, the CPU and how many lanes have work, and all that
// can change during a run. So the path in use is timed all the while, and the other is
// tried now and then. A trial does real work, and costs only the time by which it loses.
package chooser

import "time"

const (
	// window is the least time over which a cost is measured.
	window = 100 * time.Microsecond
	// memory is the weight that the earlier windows keep beside a new one.
	memory = 7.0 / 8
	// outlier bounds a window's cost, as a multiple of the average: the system may
	// have given the core to another thread.
	outlier = 4

	// A trial ends at once if it is behind by this factor, and else after so many windows.
	clearLoss    = 1.6
	trialWindows = 8
	// The path in use gives way when it has been behind for so many windows in a row.
	lostWindows = 3

	// A shorter run stays in lanes.
	firstTrial = time.Millisecond
	// The wait between trials doubles for as long as they lose. It is also at least a
	// multiple of what the last one lost, which bounds their share of the run. Lanes get
	// another chance sooner, since they are dearest while their replications are new.
	firstWait, longestWait              = 2 * window, time.Second
	scalarWaitPerLoss, lanesWaitPerLoss = 200, 40
)

// A Chooser takes the events of a round that has ended now, and reports whether the next is
// to be scalar. The first round is in lanes. Times count from any fixed moment.
type Chooser func(now time.Duration, events int64) (scalar bool)

// New returns a chooser for rounds that start now. Tests replace it to force their own choices.
var New = func(now time.Duration) Chooser {
	c := &timer{began: now, wait: firstWait, nextTrial: now + firstTrial}
	return c.next
}

type timer struct {
	scalar bool
	cost   average // of the path in use
	other  float64 // the last cost of the other path, in nanoseconds an event; 0 if unknown

	began   time.Duration // the present window
	events  int64         // in it
	windows int           // that have ended since the last switch
	behind  int           // windows in a row that cost more than other

	trying    bool
	loss      time.Duration // of the present trial
	wait      time.Duration
	nextTrial time.Duration
}

// An average is a cost in which old windows fade.
type average struct{ nanoseconds, events float64 }

func (a average) perEvent() float64 { return a.nanoseconds / a.events }

func (a *average) add(nanoseconds, events float64) {
	if a.events > 0 {
		nanoseconds = min(nanoseconds, outlier*a.perEvent()*events)
	}
	a.nanoseconds, a.events = memory*a.nanoseconds+nanoseconds, memory*a.events+events
}

func (c *timer) next(now time.Duration, events int64) (scalar bool) {
	// A round counts as an event, or replications that have none would have no cost.
	if c.events += events + 1; now-c.began >= window {
		c.endWindow(now, float64(now-c.began), float64(c.events))
		c.began, c.events = now, 0
	}
	return c.scalar
}

func (c *timer) endWindow(now time.Duration, nanoseconds, events float64) {
	excess := nanoseconds - events*c.other
	if c.behind++; excess <= 0 {
		c.behind = 0
	}
	if c.windows++; c.windows == 1 { // it has moved the replications, and warmed the caches
		return
	}
	c.cost.add(nanoseconds, events)
	c.loss += time.Duration(excess)

	switch cost := c.cost.perEvent(); {
	case !c.trying && (now >= c.nextTrial || c.other > 0 && c.behind >= lostWindows && cost > c.other):
		c.change()
		c.trying, c.loss = true, 0
	case !c.trying, cost < clearLoss*c.other && c.windows <= trialWindows:
	case cost < c.other:
		c.trying, c.wait = false, firstWait
		c.nextTrial = now + trialWindows*window
	default:
		least := lanesWaitPerLoss * c.loss
		if c.scalar {
			least = scalarWaitPerLoss * c.loss
		}
		c.change()
		c.trying, c.wait = false, max(min(2*c.wait, longestWait), least)
		c.nextTrial = now + c.wait
	}
}

func (c *timer) change() {
	c.scalar, c.other, c.cost, c.windows, c.behind = !c.scalar, c.cost.perEvent(), average{}, 0, 0
}
