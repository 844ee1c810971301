package sim

import (
	"github.com/lockstep/lockstep/internal/clone"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim/internal/eventlist"
)

// A lane is what a batch knows of one replication, beside its state.
type lane struct {
	*scenario
	job    job
	body   body
	pauses int   // how many it has passed
	events int64 // that it had run after the last round

	list *eventlist.Scalar // nil until it is needed

	Report // what it has measured

	// spare has the items of the last replications' rings, by name. They save a
	// kernel from returning to grow the same rings again.
	spare map[string]header
}

// prepare makes a lane a copy of its scenario's model, with streams of its own.
func (b *batch) prepare(lane int) {
	l, s, model := &b.lanes[lane], b.sims[lane], b.models[lane]
	if b.kernels.start != nil { // other models might have left two rings with the same items
		l.saveRings()
	}
	if b.bank != nil {
		b.bank.Refund(lane)
	}
	replication, scenario := b.split(l.job)
	l.scenario, l.pauses, l.events, l.values, l.histograms = b.scenarios[scenario], 0, 0, l.values[:0], nil
	if model.Set(l.model); l.refers {
		_, _ = clone.Detach(model) // it has succeeded on the original
	}
	l.body = l.locate(l.body, model.Addr().UnsafePointer())
	l.reuseRings()
	l.setLimits(b.Limit)
	for _, p := range l.streams {
		*find[random.Stream](l.body, p.part) = b.newStream(l.seed, replication, p.number)
	}

	s.control = control{replication: replication, until: b.until(l), limit: limit(b.Limit), halted: &b.halted}
	b.resetList(lane)
	b.put(lane, headSpan)
	b.put(lane, b.model)
}

func (l *lane) setLimits(most int) {
	for _, p := range l.limits {
		*find[limit](l.body, p) = limit(most)
	}
}

func (l *lane) saveRings() {
	if l.scenario == nil {
		l.spare = map[string]header{}
		return
	}
	for _, p := range l.rings {
		l.spare[p.name] = *find[header](l.body, p)
	}
}

func (l *lane) reuseRings() {
	for _, p := range l.rings {
		if items := find[header](l.body, p); len(*items) == 0 {
			*items = l.spare[p.name]
		}
	}
	for _, s := range l.statistics {
		if s.statisticKind == histogramKind {
			find[Histogram](l.body, s.part).clearUnused()
		}
	}
}

// pause restarts a lane's statistics.
func (b *batch) pause(lane int) {
	l, s := &b.lanes[lane], b.sims[lane]
	if b.get(lane, b.model); b.windows && !b.record(lane) {
		return
	}
	for _, statistic := range l.statistics {
		statistic.restart(l.body.at(statistic.part), s)
	}
	s.control.measureFrom = s.Now()
	l.pauses++
	b.put(lane, b.model)
}
