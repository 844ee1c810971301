package modelinfo

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/lockstep/lockstep/sim/internal/compiled/state"
	"github.com/lockstep/lockstep/sim/internal/compiled/statistic"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// Measurements are what has been read from a replication.
type Measurements struct {
	Values     []float64 // for each call of Read: the metrics, and then the extras, such as their weights
	Histograms []resultfile.Histogram

	extras  []float64        // of the reading in progress
	scratch []resultfile.Bin // for Histogram.Pack
}

// ClearMeasurements forgets what has been read. The next Read overwrites the old Values, but not the old Histograms.
func (m *Measurements) ClearMeasurements() { m.Values, m.Histograms = m.Values[:0], nil }

func (m *Measurements) addHistogram(h *statistic.Histogram) {
	m.Histograms = append(m.Histograms, h.Pack(&m.scratch))
}

// ReadOptions say how much [Instance.Read] does.
type ReadOptions struct {
	CallReport     bool // otherwise the metrics of the method Report are NaN
	Final          bool // what Report.Final returns
	SkipHistograms bool // neither copy the histograms into the Measurements, nor compute the quantiles that Report asks for
}

// Read appends the current values of the model's metrics to the instance's Measurements. If the method
// Report fails, Read returns the error, and for a panic also the model's file and line.
func (m *Instance) Read(model reflect.Value, s *state.Sim, o ReadOptions) (where string, err error) {
	if m.Histograms == nil && len(m.Layout.Histograms) > 0 {
		m.Histograms = make([]resultfile.Histogram, 0, len(m.Layout.Histograms))
	}
	m.extras = slices.Grow(m.extras[:0], m.numExtras)[:m.numExtras]
	if m.timeExtraIndex != noExtra {
		m.extras[m.timeExtraIndex] = s.Control.Measured()
	}
	for i := range m.statistics {
		f := &m.statistics[i]
		at := m.addresses.of(f.field)
		if f.packsHistogram && !o.SkipHistograms {
			m.addHistogram((*statistic.Histogram)(at))
		}
		if f.weight != nil {
			m.extras[f.weightExtraIndex] = f.weight(at, &s.Control)
		}
		for _, read := range f.readers {
			m.Values = append(m.Values, read(at, &s.Control))
		}
	}
	if o.CallReport {
		m.report = Report{out: &m.Measurements, final: o.Final, skipHistograms: o.SkipHistograms}
		if where, err := m.callReport(model, s, &m.report); err != nil {
			return where, err
		}
	} else {
		for range m.reported {
			m.Values = append(m.Values, math.NaN())
		}
	}
	m.readResources()
	m.Values = append(m.Values, m.extras[:m.Layout.Extras]...)
	return "", nil
}

// CheckOrDiscardValues fails if a metric among the values of one reading is infinite. If pastWarmup is false,
// because the replication ended during its warm-up, it sets all the values to NaN instead, but for the one that tells of a deadlock.
func (t *Template) CheckOrDiscardValues(values []float64, pastWarmup bool) error {
	if t.Layout.Processes {
		values = values[:t.Layout.DeadlockIndex()]
	}
	for i, value := range values {
		if !pastWarmup {
			values[i] = math.NaN()
		} else if math.IsInf(value, 0) && i < len(t.Layout.Metrics) {
			return fmt.Errorf("the metric %s has overflowed; record smaller numbers", t.Layout.Metrics[i])
		}
	}
	return nil
}

// RestartStatistics clears the model's statistics, as at the end of the warm-up; a Level keeps its current
// value. It also notes how many customers wait at each resource, for the metric "unfinished".
func (m *Instance) RestartStatistics(c *state.Control) {
	for _, s := range m.statistics {
		s.restart(m.addresses.of(s.field), c)
	}
	m.carriedIn = m.carriedIn[:0]
	for i := range m.resources {
		m.carriedIn = append(m.carriedIn, m.resources[i].read(m.addresses))
	}
}
