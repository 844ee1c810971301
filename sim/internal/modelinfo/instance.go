package modelinfo

import (
	"cmp"
	"fmt"
	"unsafe"

	"github.com/lockstep/lockstep/sim/internal/clone"
	"github.com/lockstep/lockstep/sim/internal/compiled/statistic"
)

// An Instance is a copy of a template's model, in which one replication runs. The runner
// keeps one for each lane, and reuses it and its memory for that lane's next replication.
type Instance struct {
	*Template // shared with other instances; it owns the lists of fields, such as streams and statistics
	Measurements

	addresses addresses   // empty between Recycle and Init
	carriedIn []lineCount // the state of each resource's line at the last restart; empty before any
	report    Report

	storage clone.Storage // the arrays of the model's own slices
	spare   []sliceHeader // the slices that earlier replications have grown, indexed by growableSlice.number
}

// Init overwrites the model at an address with a copy of the template's. The instance
// must be new, or have been recycled. The streams are not yet seeded.
func (m *Instance) Init(t *Template, model unsafe.Pointer) {
	m.Template, m.carriedIn = t, m.carriedIn[:0]
	m.ClearMeasurements()
	t.plan.Copy(model, &m.storage)
	m.addresses = t.locate(m.addresses, model)
	if m.spare == nil {
		return
	}
	for i := range t.growable {
		slice := &t.growable[i]
		*fieldAt[sliceHeader](m.addresses, slice.field) = m.spare[slice.number]
	}
	for i := range t.statistics {
		if s := &t.statistics[i]; s.statisticKind == histogramKind {
			fieldAt[statistic.Histogram](m.addresses, s.field).ClearReusedStorage()
		}
	}
}

// Recycle keeps the memory of the last replication for the next, where that is safe. The flag
// compiled says that the replication ran as generated code. Ordinary Go, such as a method Report that is
// not pure, may have kept one of the model's slices, or left two lines with the same storage.
func (m *Instance) Recycle(compiled bool) {
	old := m.addresses
	if len(old) == 0 {
		return
	}
	m.addresses = old[:0]
	if !compiled || m.HasReport && !m.PureReport {
		m.storage.Release()
	}
	if !compiled {
		return
	}
	if m.spare == nil {
		m.spare = make([]sliceHeader, len(m.builder.growableNumbers))
	}
	for i := range m.growable {
		slice := &m.growable[i]
		m.spare[slice.number] = *fieldAt[sliceHeader](old, slice.field)
	}
}

// RestoreLimits writes Options.Limit into the lines and pools again, in case the model has overwritten them.
func (m *Instance) RestoreLimits() { m.setLimits(m.addresses) }

// CheckSlices panics if the model has replaced a slice of streams or statistics. Generated code cannot do that, but ordinary Go can.
func (m *Instance) CheckSlices() {
	for i, c := range m.containers {
		slice := *fieldAt[sliceHeader](m.addresses, c.field)
		if c.fixed && (unsafe.Pointer(unsafe.SliceData(slice)) != m.addresses[i+1] || len(slice) != c.length) {
			panic(fmt.Sprintf("sim: the model has replaced its slice %s, which holds streams or statistics; "+
				"give it its length before the run, or leave it empty and tag it `sim:\"-\"` to look after them yourself", c.name))
		}
	}
}

// Check runs [Instance.CheckSlices], and returns an error if the model has set one of its streams to zero,
// or has misused package process in a way that no process could notice.
func (m *Instance) Check() error {
	m.CheckSlices()
	return cmp.Or(m.checkProcessState(), m.checkSeeded())
}
