package sim

import (
	"fmt"
	"math"
	"slices"
)

// record appends a lane's metrics to its values, or else fails the lane. A
// replication that has not outlasted its warm-up has measured nothing.
func (b *batch) record(lane int) bool {
	l := &b.lanes[lane]
	l.checkPinned(l.body)
	if err := l.checkSeeded(l.body); err != nil {
		b.fail(lane, err, "", true)
		return false
	}
	measured, first := b.hasMeasured(l), len(l.values)
	if !measured {
		l.restartStatistics(b.sims[lane])
	}
	if l.final = b.reports == reportFinal; !b.read(lane, b.callsReport(l)) {
		return false
	}
	if err := l.checkValues(l.values[first:], measured); err != nil {
		b.fail(lane, err, "", true)
		return false
	}
	if b.windows {
		l.histograms = nil
	}
	return true
}

func (b *batch) hasMeasured(l *lane) bool { return b.windows || l.pauses >= b.restarts }

// checkValues refuses an infinite metric, or makes all values missing if nothing was measured.
func (a *anatomy) checkValues(values []float64, measured bool) error {
	for i, value := range values {
		if !measured {
			values[i] = math.NaN()
		} else if math.IsInf(value, 0) && i < len(a.layout.Metrics) {
			return fmt.Errorf("the metric %s has overflowed; record smaller numbers", a.layout.Metrics[i])
		}
	}
	return nil
}

// read appends a lane's metrics as they stand, and then their extras. Without the
// model's method Report, those that it gives are missing.
func (b *batch) read(lane int, withReport bool) (ok bool) {
	l, s := &b.lanes[lane], b.sims[lane]
	if l.histograms == nil && len(l.layout.Histograms) > 0 {
		l.histograms = make([]packed, 0, len(l.layout.Histograms))
	}
	if l.extras = slices.Grow(l.extras[:0], l.extrasRead)[:l.extrasRead]; l.hasTimeExtra {
		l.extras[l.timeIndex] = s.Measured()
	}
	for i := range l.statistics {
		statistic := &l.statistics[i]
		at := l.body.at(statistic.part)
		if statistic.histogram {
			l.addObservations((*Histogram)(at))
		}
		if statistic.counted {
			l.extras[statistic.countIndex] = (*Tally)(at).count
		}
		for _, read := range statistic.metrics {
			l.values = append(l.values, read(at, s))
		}
	}
	if !withReport {
		for range l.reported {
			l.values = append(l.values, math.NaN())
		}
	} else if where, err := l.fill(b.models[lane], s, l.reported); err != nil {
		b.fail(lane, err, where, true)
		return false
	}
	l.readResources()
	l.values = append(l.values, l.extras[:l.layout.Extras]...)
	return true
}

func (l *lane) restartStatistics(s *Sim) {
	for _, statistic := range l.statistics {
		statistic.restart(l.body.at(statistic.part), s)
	}
	l.countCarriedIn()
}
