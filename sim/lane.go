package sim

import (
	"unsafe"

	"github.com/lockstep/lockstep/sim/internal/clone"
	"github.com/lockstep/lockstep/sim/internal/eventlist"
)

// A lane is what a batch knows of one replication, beside its state.
type lane struct {
	*scenario
	job    job
	body   body  // empty once its memory has been reclaimed
	pauses int   // how many it has passed
	events int64 // that it had run after the last round

	list *eventlist.Scalar // nil until it is needed

	Report                // what it has measured
	carriedIn []lineCount // at each resource; empty before any restart
	readings  *readings   // nil unless it pauses for batch means

	// What one replication leaves to the next.
	seeds   streamKeys
	storage clone.Storage // of the model's slices
	kept    []header      // its managed slices, by their numbers; they save a kernel from returning to grow them again
}

// prepare makes a fresh lane a copy of its scenario's model, with streams of its own.
func (b *batch) prepare(lane int) {
	l, s, model := &b.lanes[lane], b.sims[lane], unsafe.Pointer(b.models[lane].UnsafeAddr())
	b.reclaim(l)
	if b.bank != nil {
		b.bank.Refund(lane)
	}
	b.slots[lane].Variates.Close()
	replication, scenario := b.split(l.job)
	l.scenario, l.pauses, l.events, l.values, l.histograms = b.scenarios[scenario], 0, 0, l.values[:0], nil
	l.carriedIn, l.readings = l.carriedIn[:0], nil
	l.plan.Copy(model, &l.storage)
	l.body = l.locate(l.body, model)
	l.reuseManagedSlices()
	b.seedStreams(l, replication)

	s.control = control{replication: replication, until: b.until(l), limit: limit(b.Limit), halted: &b.halted}
	b.resetList(lane)
	b.put(lane, headSpan)
	b.put(lane, b.model)
}

// reclaim keeps the memory of a lane's last replication, as far as nothing else can refer
// to it. Code outside unify's subset may have kept a slice, or left two rings with the same items.
func (b *batch) reclaim(l *lane) {
	body, generated := l.body, b.kernels != nil
	if len(body) == 0 {
		return
	}
	if l.body = body[:0]; !generated || l.hasReport {
		l.storage.Release()
	}
	if !generated {
		return
	}
	if l.kept == nil {
		l.kept = make([]header, len(b.managedNumbers))
	}
	for i := range l.managed {
		p := &l.managed[i]
		l.kept[p.number] = *find[header](body, p.part)
	}
}

func (l *lane) reuseManagedSlices() {
	if l.kept == nil {
		return
	}
	for i := range l.managed {
		p := &l.managed[i]
		*find[header](l.body, p.part) = l.kept[p.number]
	}
	for i := range l.statistics {
		if s := &l.statistics[i]; s.statisticKind == histogramKind {
			find[Histogram](l.body, s.part).clearUnused()
		}
	}
}

// pause restarts a lane's statistics, or reads them for batch means.
func (b *batch) pause(lane int) {
	l, s := &b.lanes[lane], b.sims[lane]
	b.get(lane, b.model)
	b.restoreStreams(lane)
	switch {
	case l.pauses >= b.restarts:
		l.checkPinned(l.body)
		b.readStep(lane)
	case b.windows && !b.record(lane):
		return
	default:
		l.restartStatistics(s)
		s.control.measureFrom = s.Now()
	}
	l.pauses++
	b.put(lane, b.model)
}
