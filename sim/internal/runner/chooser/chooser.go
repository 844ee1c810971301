// Package chooser decides whether a worker runs its next round in lanes or as scalar Go. These are the two
// paths.
//
// Which path is faster depends on the model, the CPU and how many lanes have work, and all of those can change
// during a run. So the chooser times the path in use continuously, and now and then switches to the other for
// a trial. A trial does real work, so its only cost is its loss: the time by which it is slower than the path
// that it interrupted.
package chooser

import (
	"math"
	"time"
)

const (
	// A window is a group of consecutive rounds that are timed together. It lasts at least minWindow, and ends
	// once it has path.windowEvents events or has lasted maxWindow.
	minWindow, maxWindow = 100 * time.Microsecond, 2 * time.Millisecond
	// The first window after a switch is ignored, because it moves the replications and warms the caches. So
	// are the first warmUpWindows of a run, for at most maxWarmUp, because the waiting lines of every lane
	// grow during them.
	warmUpWindows, maxWarmUp = 6, 6 * time.Millisecond
	// Some of that growth goes on for longer, and makes the lanes look slow early in a run. To compensate, the
	// scalar path's cost is multiplied by 1 + startUpBias/elapsed.
	startUpBias = 5 * time.Millisecond

	// A trial wins once it has run minTrialWindows and is ahead by winMargin. If it is not ahead, it loses
	// when it has run maxTrialWindows or its loss exceeds a budget. The budget is a share of the wait before
	// the trial, clamped to the range below.
	minTrialWindows, maxTrialWindows = 6, 24
	winMargin                        = 0.03
	minLossBudget, maxLossBudget     = 50 * time.Microsecond, 5 * time.Millisecond

	// A trial starts at once when the path in use has cost over behindFactor times the other for behindWindows
	// windows in a row. The machine's own speed varies by less than that.
	behindFactor, behindWindows = 1.25, 3
	// Otherwise a trial starts after a wait, which grows by the factor waitGrowth each time a trial loses.
	firstWait, maxWait = 2 * time.Millisecond, time.Second
	waitGrowth         = 4
)

// A Chooser is called at the end of each round, with the current time and the number of events in the round.
// It reports whether the next round should run as scalar Go. The first round runs in lanes. Times are measured
// from any fixed moment.
type Chooser func(now time.Duration, events int64) (scalar bool)

// New returns a Chooser whose first round starts at now. It is a variable so that tests can force their own
// choices.
var New = func(now time.Duration) Chooser {
	c := &state{
		// The lanes are at many different points of their replications, so a short time is enough to measure
		// their cost. That cost is highest just after the replications start, so the lanes get more frequent
		// trials than scalar Go.
		inUse:    path{windowEvents: 2048, decayTime: time.Millisecond, waitPerLoss: 60},
		other:    path{scalar: true, decayTime: 30 * time.Millisecond, waitPerLoss: 200},
		runStart: now, windowStart: now, windows: -warmUpWindows, warmUpEnd: now + maxWarmUp, wait: firstWait,
	}
	return c.next
}

// A path holds the settings and the measured cost of one way to run: in lanes or as scalar Go.
type path struct {
	scalar       bool
	windowEvents int64         // the number of events that completes a window
	decayTime    time.Duration // the time in which a window's weight falls to 1/e
	// waitPerLoss is the ratio of the wait between trials to a trial's loss budget. It bounds the share of a
	// run that trials of this path can waste.
	waitPerLoss time.Duration

	nanoseconds, events float64       // exponentially weighted sums over its windows
	updated             time.Duration // when the sums last changed
	lastLoss            time.Duration // the loss of its last trial
}

// cost returns the path's nanoseconds per event. It is NaN before the first window.
func (p *path) cost() float64 { return p.nanoseconds / p.events }

// add adds a window to the sums, and returns the nanoseconds that it counted. It caps them at a multiple of
// the expected time, because the operating system may have given the core to another thread.
func (p *path) add(now time.Duration, nanoseconds, events float64) float64 {
	const outlierFactor = 3
	if p.events > 0 {
		nanoseconds = min(nanoseconds, outlierFactor*p.cost()*events)
	}
	weight := math.Exp(float64(p.updated-now) / float64(p.decayTime))
	p.nanoseconds, p.events, p.updated = weight*p.nanoseconds+nanoseconds, weight*p.events+events, now
	return nanoseconds
}

// state holds a Chooser's measurements and the progress of its trials. During a trial, inUse is the path on
// trial.
type state struct {
	inUse, other path
	runStart     time.Duration

	windowStart time.Duration
	events      int64         // in the current window
	windows     int           // measured since the last switch; negative while windows are being ignored
	warmUpEnd   time.Duration // the time by which the run's warm-up ends at the latest
	behind      int           // consecutive windows in which inUse was behind: see behindFactor

	inTrial         bool
	loss            time.Duration // of the current trial
	wait, nextTrial time.Duration
}

// next is the Chooser.
func (c *state) next(now time.Duration, events int64) (scalar bool) {
	c.events += events + 1 // the 1 gives a cost to rounds that have no events
	if took := now - c.windowStart; took >= maxWindow || took >= minWindow && c.events >= c.inUse.windowEvents {
		c.windows++
		switch {
		case c.windows > 0:
			c.measure(now, float64(took), float64(c.events))
			c.decide(now)
		case c.isHopeless(took):
			c.loss = minWindow // the rest of the window's time may have gone to another thread
			c.loseTrial(now)
		case now >= c.warmUpEnd:
			c.windows = 0
		}
		c.windowStart, c.events = now, 0
	}
	return c.inUse.scalar
}

// measure records a finished window.
func (c *state) measure(now time.Duration, nanoseconds, events float64) {
	nanoseconds = c.inUse.add(now, nanoseconds, events)
	if c.inTrial {
		c.loss += time.Duration(nanoseconds - events*c.other.cost())
	}
	if min(nanoseconds/events, c.inUse.cost()) > behindFactor*c.other.cost() {
		c.behind++
	} else {
		c.behind = 0
	}
}

// decide starts a trial, or ends one, if the measurements call for it.
func (c *state) decide(now time.Duration) {
	cost := c.inUse.cost()
	if c.inUse.scalar {
		cost *= 1 + float64(startUpBias)/float64(now-c.runStart)
	}
	ahead := cost < (1-winMargin)*c.other.cost()
	overBudget := c.loss > min(max(c.wait/c.inUse.waitPerLoss, minLossBudget), maxLossBudget)
	switch {
	case !c.inTrial:
		if now >= c.nextTrial || c.behind >= behindWindows {
			c.switchPaths()
			c.inTrial, c.loss, c.inUse.nanoseconds, c.inUse.events = true, 0, 0, 0
		}
	case ahead && c.windows >= minTrialWindows:
		c.inTrial, c.wait, c.nextTrial, c.inUse.lastLoss = false, firstWait, now+firstWait, 0
	case ahead, !overBudget && c.windows < maxTrialWindows: // the trial goes on
	default:
		c.loseTrial(now)
	}
}

// isHopeless reports whether a scalar trial's first window, which lasted took, was so slow that the trial can
// end at once. The window must cover a few rounds, so that it has timed more than the moving of the
// replication.
func (c *state) isHopeless(took time.Duration) bool {
	const factor, events = 3, 1000
	return c.inTrial && c.inUse.scalar && c.events >= events && float64(took) > factor*c.other.cost()*float64(c.events)
}

// loseTrial ends a trial that has lost, schedules the next, and switches back.
func (c *state) loseTrial(now time.Duration) {
	// One large loss may be due to a pause of the whole system, so only a second one makes the wait long.
	loss := min(c.loss, 2*c.inUse.lastLoss)
	c.inTrial, c.wait, c.inUse.lastLoss = false, max(min(waitGrowth*c.wait, maxWait), c.inUse.waitPerLoss*loss), c.loss
	c.nextTrial = now + c.wait
	c.switchPaths()
}

func (c *state) switchPaths() { c.inUse, c.other, c.windows, c.behind = c.other, c.inUse, -1, 0 }
