package parallel

// AddDestination lets the process send to process id from now on. That process must have this one
// as a source by the time that it handles a message from this one. A process needs no channel to
// itself, so this method and the other three that change channels ignore its own id.
func (p *Port[M]) AddDestination(id ID) {
	if p.checkOther(id) {
		p.destinations.add(id)
	}
}

// RemoveDestination stops the process from sending to process id, whether [Port.AddDestination] or
// [Model.Connect] allowed it. Messages that have been sent still arrive.
func (p *Port[M]) RemoveDestination(id ID) {
	if p.checkOther(id) {
		p.destinations.remove(id)
	}
}

// AddSource lets the process handle messages from process id, from its next event on. Under the
// null-message protocols a process waits for the progress of all its sources, so fewer sources make
// a faster run.
func (p *Port[M]) AddSource(id ID) {
	if p.checkOther(id) {
		if i, added := p.sources.add(id); added && p.run.Protocol.hasNulls() {
			p.addInput(i)
		}
	}
}

// RemoveSource stops the process from accepting messages from process id, whether [Port.AddSource]
// or [Model.Connect] allowed it. A message from that process is then an error, even if it was sent
// earlier.
func (p *Port[M]) RemoveSource(id ID) {
	if p.checkOther(id) {
		if i, removed := p.sources.remove(id); removed && p.run.Protocol.hasNulls() {
			p.removeInput(i)
		}
	}
}

// checkOther reports whether id is a process other than p. An unknown id fails the run. p's own is no
// error, and the callers ignore it, since a process needs no channel to itself.
func (p *Port[M]) checkOther(id ID) bool {
	known := p.run.model.has(id)
	if !known {
		p.fail(p.unknownIDError(id))
	}
	return known && id != p.id
}

// connect sets each process's sources and destinations from the model's channels.
func (r *run[M]) connect() {
	for _, c := range r.model.channels {
		if from, to := r.ports[c.from], r.ports[c.to]; from != to {
			from.destinations = append(from.destinations, int32(c.to))
			to.sources = append(to.sources, int32(c.from))
		}
	}
	for _, p := range r.ports {
		p.destinations.normalize()
		p.sources.normalize()
		if r.Protocol.hasNulls() {
			for i := range p.sources {
				p.addInput(i)
			}
		}
	}
}
