package sim

import (
	"fmt"
	"math"
	"reflect"
)

// A Report takes the metrics of a model that works them out, or names them, itself.
//
// Such a model has the method Report(*Sim, *Report). That runs as ordinary Go on both
// paths, so it may use all of the language, and it must not change the model. It runs
// at the end of each replication, and once before the run to learn the names. It must
// give the same names in the same order each time.
type Report struct {
	learner *dissection // before the run
	err     error

	expected   []reported // the metrics that are still to come
	values     []float64
	histograms []packed
}

type reporter interface{ Report(*Sim, *Report) }

type reported struct {
	name         string
	pooled, kept bool
}

// Add gives a metric its value, which is NaN if it is missing.
func (r *Report) Add(name string, value float64) { r.add(name, value, nil) }

// AddHistogram gives a metric the mean of a histogram, and its observations to
// [Metric.Histogram].
func (r *Report) AddHistogram(name string, h *Histogram) { r.add(name, h.tally.Mean(), h) }

func (r *Report) add(name string, value float64, h *Histogram) {
	switch d := r.learner; {
	case r.err != nil:
	case d != nil:
		d.reported = append(d.reported, reported{name, h != nil, true})
		r.err = d.metric(name, h != nil)
	case len(r.expected) == 0 || r.expected[0].name != name || r.expected[0].pooled != (h != nil):
		r.err = fmt.Errorf("the method Report gives %s where it did not before the run; give the same metrics in the same order each time", name)
	default:
		if r.expected[0].kept {
			r.values = append(r.values, value)
		}
		if h != nil {
			r.histograms = append(r.histograms, h.pack())
		}
		r.expected = r.expected[1:]
	}
}

// report notes the metrics of a model's method Report, if it has one.
func (d *dissection) report(model reflect.Value) error {
	r := Report{learner: d}
	if m, ok := reflect.TypeAssert[reporter](model.Addr()); ok {
		m.Report(new(Sim), &r)
	}
	return r.err
}

// fill appends the metrics of a model that has the method Report.
func (r *Report) fill(model reflect.Value, s *Sim, expected []reported) (where string, err error) {
	defer func() {
		if value := recover(); value != nil {
			where, err = blame(), causeOf(value)
		}
	}()
	r.expected, r.err = expected, nil
	m, _ := reflect.TypeAssert[reporter](model.Addr())
	if m.Report(s, r); r.err == nil && len(r.expected) > 0 {
		return "", fmt.Errorf("the method Report has left out %s; give a missing metric as NaN", r.expected[0].name)
	}
	return "", r.err
}

// record appends a lane's metrics to its values, or else fails the lane. A
// replication that has not outlasted its warm-up has measured nothing.
func (b *batch) record(lane int) bool {
	l, s := &b.lanes[lane], b.sims[lane]
	l.checkPinned(l.body)
	if err := l.checkSeeded(l.body); err != nil {
		b.fail(lane, err, "", true)
		return false
	}
	measured, first := b.windows || l.pauses == len(b.pauses), len(l.values)
	if l.histograms == nil && len(l.pooled) > 0 {
		l.histograms = make([]packed, 0, len(l.pooled))
	}
	for i := range l.statistics {
		statistic := &l.statistics[i]
		at := l.body.at(statistic.part)
		if !measured {
			statistic.restart(at, s)
		}
		if statistic.pooled {
			l.histograms = append(l.histograms, (*Histogram)(at).pack())
		}
		for _, read := range statistic.metrics {
			l.values = append(l.values, read(at, s))
		}
	}
	if len(l.reported) > 0 {
		if where, err := l.fill(b.models[lane], s, l.reported); err != nil {
			b.fail(lane, err, where, true)
			return false
		}
	}
	for i, value := range l.values[first:] {
		if !measured {
			l.values[first+i] = math.NaN()
		} else if math.IsInf(value, 0) {
			b.fail(lane, fmt.Errorf("the metric %s has overflowed; record smaller numbers", l.metrics[i]), "", true)
			return false
		}
	}
	if b.windows {
		l.histograms = nil
	}
	return true
}
