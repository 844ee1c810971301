// Package chooser decides whether a worker runs its next round in lanes or as scalar Go.
//
// Which is faster depends on the model, the CPU and how many lanes have work, and all that
// can change during a run. So the path in use is timed all the while, and the other is
// tried now and then. A trial does real work, and costs only the time by which it loses.
package chooser

import (
	"math"
	"time"
)

const (
	// A window is the rounds that are timed together. It ends after longestWindow even if it
	// lacks the events that its path asks for.
	shortestWindow, longestWindow = 100 * time.Microsecond, 2 * time.Millisecond
	// The first window after a switch does not count, since it moves the replications and
	// warms the caches. Nor do those at the start, in which the lines of every lane grow.
	warmWindows, longestWarming = 6, 6 * time.Millisecond
	// Some of that growth goes on for longer, and makes the lanes look slow early in a run. To
	// make up for it, the scalar path's cost counts 1 + startUp/elapsed times.
	startUp = 5 * time.Millisecond

	// A trial wins once it has had some windows and is ahead by a margin. It loses when it
	// has had its most windows, or has used up the time that it may lose.
	leastWindows, mostWindows = 6, 24
	margin                    = 0.03
	leastLoss, mostLoss       = 50 * time.Microsecond, 5 * time.Millisecond

	// A trial starts at once when the path in use has fallen behind the other by a factor, for some
	// windows in a row. The machine's own speed varies by less.
	behindFactor, behindWindows = 1.25, 3
	// Otherwise the wait between trials grows by a factor for as long as they lose.
	firstWait, longestWait = 2 * time.Millisecond, time.Second
	waitGrowth             = 4
)

// A Chooser takes the events of a round that has ended now, and reports whether the next is
// to be scalar. The first round is in lanes. Times count from any fixed moment.
type Chooser func(now time.Duration, events int64) (scalar bool)

// New returns a chooser for rounds that start now. Tests replace it to force their own choices.
var New = func(now time.Duration) Chooser {
	c := &state{
		// The lanes are at many points of their replications, so a short time tells their cost.
		// That cost is highest just after the replications start, so they are tried more often.
		inUse:   path{windowEvents: 2048, decayTime: time.Millisecond, waitPerLoss: 60},
		other:   path{scalar: true, decayTime: 30 * time.Millisecond, waitPerLoss: 200},
		started: now, began: now, windows: -warmWindows, warmAt: now + longestWarming, wait: firstWait,
	}
	return c.next
}

// A path has the settings and the measured cost of lanes or of scalar Go.
type path struct {
	scalar       bool
	windowEvents int64
	decayTime    time.Duration // in which a window's weight falls to 1/e
	// waitPerLoss is the ratio of the wait between trials to the time that one may lose. That
	// bounds their share of a run.
	waitPerLoss time.Duration

	nanoseconds, events float64 // the weighted sums of its windows
	updated             time.Duration
	lastLoss            time.Duration // of its last trial
}

// cost is in nanoseconds an event. It is NaN before the first window.
func (p *path) cost() float64 { return p.nanoseconds / p.events }

// add enters a window, and returns the time that it has counted. That is bounded, since the
// system may have given the core to another thread.
func (p *path) add(now time.Duration, nanoseconds, events float64) float64 {
	const outlier = 3
	if p.events > 0 {
		nanoseconds = min(nanoseconds, outlier*p.cost()*events)
	}
	weight := math.Exp(float64(p.updated-now) / float64(p.decayTime))
	p.nanoseconds, p.events, p.updated = weight*p.nanoseconds+nanoseconds, weight*p.events+events, now
	return nanoseconds
}

// state is what a Chooser has measured, and where it is in its trials.
type state struct {
	inUse, other path
	started      time.Duration

	began   time.Duration // the present window
	events  int64         // in it
	windows int           // that have counted since the last switch; negative while they do not
	warmAt  time.Duration // from when they count at the latest
	behind  int           // see behindWindows

	trying          bool
	loss            time.Duration // of the present trial
	wait, nextTrial time.Duration
}

func (c *state) next(now time.Duration, events int64) (scalar bool) {
	c.events += events + 1 // or replications without events would have no cost
	if took := now - c.began; took >= longestWindow || took >= shortestWindow && c.events >= c.inUse.windowEvents {
		if c.windows++; c.windows > 0 {
			c.measure(now, float64(took), float64(c.events))
			c.decide(now)
		} else if c.isHopeless(took) {
			c.loss = shortestWindow // the rest of it may have been another thread's
			c.lose(now)
		} else if now >= c.warmAt {
			c.windows = 0
		}
		c.began, c.events = now, 0
	}
	return c.inUse.scalar
}

func (c *state) measure(now time.Duration, nanoseconds, events float64) {
	nanoseconds = c.inUse.add(now, nanoseconds, events)
	if c.trying {
		c.loss += time.Duration(nanoseconds - events*c.other.cost())
	}
	if min(nanoseconds/events, c.inUse.cost()) > behindFactor*c.other.cost() {
		c.behind++
	} else {
		c.behind = 0
	}
}

func (c *state) decide(now time.Duration) {
	cost := c.inUse.cost()
	if c.inUse.scalar {
		cost *= 1 + float64(startUp)/float64(now-c.started)
	}
	ahead := cost < (1-margin)*c.other.cost()
	spent := c.loss > min(max(c.wait/c.inUse.waitPerLoss, leastLoss), mostLoss)
	switch {
	case !c.trying:
		if now >= c.nextTrial || c.behind >= behindWindows {
			c.change()
			c.trying, c.loss, c.inUse.nanoseconds, c.inUse.events = true, 0, 0, 0
		}
	case ahead && c.windows >= leastWindows:
		c.trying, c.wait, c.nextTrial, c.inUse.lastLoss = false, firstWait, now+firstWait, 0
	case ahead, !spent && c.windows < mostWindows: // the trial goes on
	default:
		c.lose(now)
	}
}

// isHopeless judges a scalar trial by its first window. That must have had a few rounds, so
// that moving the replication is not all it has timed.
func (c *state) isHopeless(took time.Duration) bool {
	const factor, events = 3, 1000
	return c.trying && c.inUse.scalar && c.events >= events && float64(took) > factor*c.other.cost()*float64(c.events)
}

func (c *state) lose(now time.Duration) {
	// One great loss may be a pause of the system, so only a second one makes the wait long.
	loss := min(c.loss, 2*c.inUse.lastLoss)
	c.trying, c.wait, c.inUse.lastLoss = false, max(min(waitGrowth*c.wait, longestWait), c.inUse.waitPerLoss*loss), c.loss
	c.nextTrial = now + c.wait
	c.change()
}

func (c *state) change() { c.inUse, c.other, c.windows, c.behind = c.other, c.inUse, -1, 0 }
