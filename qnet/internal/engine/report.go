package engine

import "github.com/lockstep/lockstep/sim"

// Digest identifies the network in a result file.
func (m *model[S, F, C]) Digest() string { return m.info.Digest }

// Metrics returns the names of the metrics that Report reports.
func (m *model[S, F, C]) Metrics() []string { return m.info.metrics }

// A metric is one figure of one replication. Its full name is the concatenation of prefix, subject and
// name, such as "station.", "desk" and ".wait". They are joined only once, when the model is built. The
// form says which of value, base, histogram and unfinished are used.
type metric struct {
	prefix, subject, name string
	form                  form // which method of sim.Report takes it
	value, base           float64
	histogram             *sim.Histogram
	unfinished            sim.Unfinished
	exact                 bool // the network allows no other value, so a 0 is not a rare event
}

// A form says which method of sim.Report takes a metric.
type form int

const (
	plain form = iota
	count
	timeAverage
	weighted // a mean whose weight is base
	perBase  // value is a sum, to be divided by base
	share    // value is a count out of base
	meanOfHistogram
	quantile  // of histogram; base is the probability
	leftAtEnd // the count in unfinished
)

// nameMetrics returns the full names of the metrics, in the order of eachMetric.
func (m *model[S, F, C]) nameMetrics() (names []string) {
	m.eachMetric(new(sim.Sim), func(x *metric) { names = append(names, x.prefix+x.subject+x.name) })
	return names
}

// Report reports the replication's metrics. It does not change the model.
func (m *model[S, F, C]) Report(s *sim.Sim, r *sim.Report) {
	r.MarkPure()
	names := m.info.metrics
	m.eachMetric(s, func(x *metric) {
		// With draining, an average covers the same time in every replication, so it must not be
		// weighted by s.Measured, which varies.
		if x.form == timeAverage && m.info.Drain {
			x.form = plain
		}
		x.addTo(r, names[0])
		if x.exact || m.info.Deterministic {
			r.MarkExact()
		}
		names = names[1:]
	})
}

func (x *metric) addTo(r *sim.Report, name string) {
	switch x.form {
	case plain:
		r.Add(name, x.value)
	case count:
		r.AddCount(name, x.value)
	case timeAverage:
		r.AddTimeAverage(name, x.value)
	case weighted:
		r.AddMean(name, x.value, x.base)
	case perBase:
		r.AddRatio(name, x.value, x.base)
	case share:
		r.AddShare(name, x.value, x.base)
	case meanOfHistogram:
		r.AddHistogram(name, x.histogram)
	case quantile:
		r.AddQuantile(name, x.histogram, x.base)
	case leftAtEnd:
		r.AddUnfinished(name, x.unfinished)
	}
}
