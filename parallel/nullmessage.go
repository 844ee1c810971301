package parallel

import "slices"

// A channelClock holds a process's last null message: a promise that all its further messages come
// after some key. The clock serves its listeners, the processes on one worker that have that
// process as a source, and is one of the inputs of each. The source's own worker reads the
// original, in the source's Port. Each other worker that needs it has a copy, called a mirror,
// which is updated by mail.
type channelClock[M any] struct {
	bound         key   // all further messages of the source come after this
	source        ID    // set only in a mirror
	listenerCount int64 // the number of the worker's processes that have this source
	// watchers are the listeners for which this is the slowest input, the one with the earliest
	// bound. A new null message changes nothing for the other listeners, so only the watchers are
	// woken.
	watchers []*Port[M]
}

// A subscriber is another worker that mirrors a process's channel clock.
type subscriber[M any] struct {
	worker int32
	mirror *channelClock[M]
}

// nullState is the part of a Port that the null-message protocols use.
type nullState[M any] struct {
	inputBound      key                // the minimum bound of the inputs, when it was last computed
	watched         *channelClock[M]   // the input with that minimum; nil if no input can send any more
	inputBoundValid bool               // inputBound is still the minimum
	inputs          []*channelClock[M] // the clock of each source, in the order of Port.sources
	output          channelClock[M]    // the process's own clock
	subscribers     []subscriber[M]
}

// addInput adds the input for the new source p.sources[i]. If another worker runs that source, and
// p's worker has no mirror of its clock yet, that worker makes one and subscribes to the source's
// null messages.
func (p *Port[M]) addInput(i int) {
	w, source := p.worker, p.sources[i]
	var input *channelClock[M]
	if sourceWorker := p.run.placement[source]; sourceWorker == w.number {
		input = &p.run.ports[source].output
	} else if input = w.mirrors[source]; input == nil {
		input = &channelClock[M]{source: ID(source)}
		w.mirrors[source] = input
		w.sendControl(sourceWorker, controlMessage[M]{kind: subscription, worker: w.number, mirror: input})
	}
	input.listenerCount++
	p.inputs = slices.Insert(p.inputs, i, input)
	p.unwatch()
}

// removeInput removes the input at index i.
func (p *Port[M]) removeInput(i int) {
	p.inputs[i].listenerCount--
	p.inputs = slices.Delete(p.inputs, i, i+1)
	p.unwatch()
}

// unwatch stops watching the slowest input, so that p's next turn searches for it again.
func (p *Port[M]) unwatch() {
	if c := p.watched; c != nil {
		c.watchers = slices.DeleteFunc(c.watchers, func(q *Port[M]) bool { return q == p })
	}
	p.watched, p.inputBoundValid = nil, false
}

// slowestInput returns the index and the bound of the input with the minimum bound. The index is -1
// if no input can send any more.
func (p *Port[M]) slowestInput() (index int, bound key) {
	index, bound = -1, never
	for i, input := range p.inputs {
		if input.bound.Before(bound) {
			index, bound = i, input.bound
		}
	}
	return index, bound
}

// watchSlowest recomputes inputBound, and has p woken when the slowest input advances.
func (p *Port[M]) watchSlowest() {
	p.inputBoundValid = true
	var i int
	i, p.inputBound = p.slowestInput()
	if i >= 0 {
		p.watched = p.inputs[i]
		p.watched.watchers = append(p.watched.watchers, p)
	}
}

// sendNullMessage ends p's turn with a null message, if the bound on its further messages has
// advanced. next is the key of p's earliest pending event.
func (w *worker[M]) sendNullMessage(p *Port[M], next key) {
	bound := p.lookahead.earliestOutput(earlier(next, w.earliestInput(p)))
	// Messages from the horizon on are dropped, so p will send nothing more.
	if bound.Time() >= w.run.Horizon {
		bound = never
	}
	if !p.output.bound.Before(bound) {
		return
	}
	w.advanceClock(&p.output, bound)
	for _, s := range p.subscribers {
		w.sendControl(s.worker, controlMessage[M]{kind: nullMessage, mirror: s.mirror, bound: bound})
	}
}

// advanceClock applies a null message to c, counts it once for each listener, and wakes the
// processes that watch c.
func (w *worker[M]) advanceClock(c *channelClock[M], bound key) {
	c.bound = bound
	w.nulls += c.listenerCount
	for _, p := range c.watchers {
		p.watched, p.inputBoundValid = nil, false
		w.wake(p)
	}
	c.watchers = c.watchers[:0]
}

// subscribe makes the null messages of mirror.source, which is one of w's processes, also go to the
// given worker. It sends the latest one at once.
func (w *worker[M]) subscribe(worker int32, mirror *channelClock[M]) {
	p := w.run.ports[mirror.source]
	p.subscribers = append(p.subscribers, subscriber[M]{worker, mirror})
	if p.output.bound != (key{}) {
		w.sendControl(worker, controlMessage[M]{kind: nullMessage, mirror: mirror, bound: p.output.bound})
	}
}
