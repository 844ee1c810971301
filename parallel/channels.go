package parallel

// AddDestination lets the process send to another from now on. That one must have it as a
// source by the time that it handles such a message.
func (p *Port[M]) AddDestination(id ID) {
	if p.isOther(id) {
		p.destinations.add(id)
	}
}

// RemoveDestination undoes [Port.AddDestination] or half of [Model.Connect].
// Messages that have been sent still arrive.
func (p *Port[M]) RemoveDestination(id ID) {
	if p.isOther(id) {
		p.destinations.remove(id)
	}
}

// AddSource lets the process handle messages from another, from its next event on. Under the
// null-message protocols it then waits for that one's progress, so the fewer the faster.
func (p *Port[M]) AddSource(id ID) {
	if p.isOther(id) {
		if i, added := p.sources.add(id); added && p.run.Protocol.hasNulls() {
			p.listen(i)
		}
	}
}

// RemoveSource undoes [Port.AddSource] or half of [Model.Connect]. A message from that
// process is then an error, even if it was sent earlier.
func (p *Port[M]) RemoveSource(id ID) {
	if p.isOther(id) {
		if i, removed := p.sources.remove(id); removed && p.run.Protocol.hasNulls() {
			p.ignore(i)
		}
	}
}

// isOther reports whether id is another process, and ends the run if it is none.
func (p *Port[M]) isOther(id ID) bool {
	known := p.run.model.has(id)
	if !known {
		p.fail(p.unknown(id))
	}
	return known && id != p.id
}

// connect gives the processes the model's channels.
func (r *run[M]) connect() {
	for _, c := range r.model.channels {
		if from, to := r.ports[c.from], r.ports[c.to]; from != to {
			from.destinations = append(from.destinations, int32(c.to))
			to.sources = append(to.sources, int32(c.from))
		}
	}
	for _, p := range r.ports {
		p.destinations.tidy()
		p.sources.tidy()
		if r.Protocol.hasNulls() {
			for i := range p.sources {
				p.listen(i)
			}
		}
	}
}
