package modelinfo

import (
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/lockstep/lockstep/sim/internal/compiled/state"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// A Snapshot is the final state of a replication whose method Report is still to be called.
// It shares no memory with the instance, so the instance can go on to its next replication.
type Snapshot struct {
	Sim   state.Sim // only its Control is set
	Bytes int       // about how much memory the snapshot holds

	template   *Template
	model      reflect.Value
	pastWarmup bool     // the replication has outlasted its warm-up
	storage    []uint64 // for the copies that copyGrowable makes

	out    Measurements
	report Report
}

// snapshots holds released snapshots for reuse. Allocating one would be much of the cost of a short replication.
var snapshots = sync.Pool{New: func() any { return new(Snapshot) }}

// Snapshot recycles the instance, and returns the final state of its replication. The model must be a
// shallow copy of the instance's, in memory of its own. For the flags, see Recycle and CheckOrDiscardValues.
func (m *Instance) Snapshot(model reflect.Value, c *state.Control, compiled, pastWarmup bool) *Snapshot {
	s := snapshots.Get().(*Snapshot)
	s.Sim.Control, s.template, s.model, s.pastWarmup = *c, m.Template, model, pastWarmup
	m.Recycle(compiled)
	a, words := m.locate(m.addresses, model.Addr().UnsafePointer()), 0
	for _, slice := range m.growable {
		words += (len(*fieldAt[sliceHeader](a, slice.field))*slice.elementSize + 7) / 8
	}
	s.Bytes = int(unsafe.Sizeof(*s)) + m.plan.Bytes() + 8*words
	if compiled { // the instance has kept the growable slices
		s.copyGrowable(a, words)
	}
	return s
}

// copyGrowable replaces the slices of the model's lines, pools and histograms with copies in the snapshot's storage.
// Only a kernel has filled them, so they contain no pointer.
func (s *Snapshot) copyGrowable(a addresses, words int) {
	s.storage = slices.Grow(s.storage[:0], words)[:words]
	free := s.storage
	for _, g := range s.template.growable {
		slice := fieldAt[sliceHeader](a, g.field)
		if original := bytesOf(*slice, uintptr(g.elementSize)); len(original) > 0 {
			copied := unsafe.Slice((*byte)(unsafe.Pointer(&free[0])), len(original))
			copy(copied, original)
			*slice, free = copied[:len(*slice):len(*slice)], free[(len(original)+7)/8:]
		}
	}
}

// FinalReport makes the final call of the method Report, and fills its metrics into the replication's
// record, which has NaN in their places. It fails as [Instance.Read] does, or if a metric has overflowed.
func (s *Snapshot) FinalReport(record *resultfile.Record) (where string, err error) {
	t := s.template
	// Appending to these Values overwrites the NaNs.
	s.out.Values, s.out.extras = record.Values[:t.NumStatisticMetrics()], record.Values[len(t.Layout.Metrics):]
	s.out.Histograms = record.Histograms
	s.report = Report{out: &s.out, final: true}
	where, err = t.callReport(s.model, &s.Sim, &s.report)
	record.Histograms = s.out.Histograms
	if err != nil {
		return where, err
	}
	return "", t.CheckOrDiscardValues(record.Values, s.pastWarmup)
}

// Release frees the snapshot for reuse. The caller must not use it afterwards.
func (s *Snapshot) Release() {
	*s = Snapshot{storage: s.storage, out: Measurements{scratch: s.out.scratch}}
	snapshots.Put(s)
}
