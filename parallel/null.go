package parallel

import "slices"

// An outlet holds a process's last null message, for the listeners on one worker. Its own
// worker has the original, and each other worker that needs it has a relay.
type outlet[M any] struct {
	bound     key
	source    ID
	listeners int64
	// watchers are the listeners for which this is the slowest source. A null
	// message changes nothing for the others, so they get no turn.
	watchers []*Port[M]
}

type subscriber[M any] struct {
	worker int32
	relay  *outlet[M]
}

// nullState is what a process needs for null messages.
type nullState[M any] struct {
	heard       key          // the least bound among inputs, when it last looked
	watched     *outlet[M]   // the input that had it, unless all have ended
	upToDate    bool         // heard still is the least
	inputs      []*outlet[M] // of each source
	outlet      outlet[M]
	subscribers []subscriber[M]
}

// listen adds the input for a new source, which is at place i.
func (p *Port[M]) listen(i int) {
	w, source := p.worker, p.sources[i]
	var input *outlet[M]
	if home := p.run.homes[source]; home == w.number {
		input = &p.run.ports[source].outlet
	} else if input = w.relays[source]; input == nil {
		input = &outlet[M]{source: ID(source)}
		w.relays[source] = input
		w.tell(home, note[M]{kind: subscription, worker: w.number, relay: input})
	}
	input.listeners++
	p.inputs = slices.Insert(p.inputs, i, input)
	p.unwatch()
}

// ignore removes the input at place i.
func (p *Port[M]) ignore(i int) {
	p.inputs[i].listeners--
	p.inputs = slices.Delete(p.inputs, i, i+1)
	p.unwatch()
}

func (p *Port[M]) unwatch() {
	if o := p.watched; o != nil {
		o.watchers = slices.DeleteFunc(o.watchers, func(q *Port[M]) bool { return q == p })
	}
	p.watched, p.upToDate = nil, false
}

// slowest returns the place of the input with the least bound, or -1 if none can send any more.
func (p *Port[M]) slowest() (place int, bound key) {
	place, bound = -1, never
	for i, input := range p.inputs {
		if input.bound.Before(bound) {
			place, bound = i, input.bound
		}
	}
	return place, bound
}

func (p *Port[M]) watchSlowest() {
	p.upToDate = true
	var i int
	if i, p.heard = p.slowest(); i >= 0 {
		p.watched = p.inputs[i]
		p.watched.watchers = append(p.watched.watchers, p)
	}
}

// announce ends a turn with a null message, if the process has progress to tell of.
func (w *worker[M]) announce(p *Port[M], next key) {
	bound := p.lookahead.output(earlier(next, w.input(p)))
	if bound.Time() >= w.run.Horizon {
		bound = never
	}
	if !p.outlet.bound.Before(bound) {
		return
	}
	w.raise(&p.outlet, bound)
	for _, s := range p.subscribers {
		w.tell(s.worker, note[M]{kind: nullMessage, relay: s.relay, bound: bound})
	}
}

func (w *worker[M]) raise(o *outlet[M], bound key) {
	o.bound = bound
	w.nulls += o.listeners
	for _, p := range o.watchers {
		p.watched, p.upToDate = nil, false
		w.wake(p)
	}
	o.watchers = o.watchers[:0]
}

// subscribe has the null messages of one of the worker's processes sent to another worker.
func (w *worker[M]) subscribe(worker int32, relay *outlet[M]) {
	p := w.run.ports[relay.source]
	p.subscribers = append(p.subscribers, subscriber[M]{worker, relay})
	if p.outlet.bound != (key{}) {
		w.tell(worker, note[M]{kind: nullMessage, relay: relay, bound: p.outlet.bound})
	}
}
