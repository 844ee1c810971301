package sim

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/lockstep/lockstep/sim/internal/jsonwriter"
)

// WriteJSON writes one object, which has each estimate under metrics.NAME. What is
// missing is null. EachReplication adds each replication's values, and the histograms' bins.
// The text is streamed, and not held in memory.
func (r *Result) WriteJSON(w io.Writer, d Detail) error {
	return jsonwriter.Write(w, func(j *jsonwriter.Writer) {
		j.Object(func() {
			writeScenario(j, r, nil, d)
			writeRun(j, Results{r})
		})
	})
}

// WriteJSON writes one object, whose list scenarios has what [Result.WriteJSON]
// writes. In each but the first scenario, a metric also has its paired difference from the first.
// The keys warnings, path and isa are outside that list, so that the list is the same on every machine.
func (rs Results) WriteJSON(w io.Writer, d Detail) error {
	return jsonwriter.Write(w, func(j *jsonwriter.Writer) {
		j.Object(func() {
			var first *Result // nil while the first scenario itself is written
			jsonwriter.List(j.Key("scenarios"), rs, func(j *jsonwriter.Writer, r *Result) {
				j.Object(func() { writeScenario(j, r, first, d) })
				first = rs[0]
			})
			writeRun(j, rs)
		})
	})
}

// MarshalJSON returns the Summary that WriteJSON writes.
func (r *Result) MarshalJSON() ([]byte, error) { return compactSummary(r.WriteJSON) }

// MarshalJSON returns the Summary that WriteJSON writes.
func (rs Results) MarshalJSON() ([]byte, error) { return compactSummary(rs.WriteJSON) }

func compactSummary(write func(io.Writer, Detail) error) ([]byte, error) {
	var indented, compact bytes.Buffer
	err := write(&indented, Summary)
	if err == nil {
		err = json.Compact(&compact, indented.Bytes())
	}
	return compact.Bytes(), err
}

// writeRun writes the members that are about all scenarios.
func writeRun(j *jsonwriter.Writer, rs Results) {
	jsonwriter.List(j.Key("warnings"), rs.Warnings(), (*jsonwriter.Writer).Text)
	if len(rs) > 0 {
		last := rs[len(rs)-1]
		j.OptionalText("path", string(last.Path))
		j.OptionalText("isa", last.ISA)
	}
}

// writeScenario writes the members of a result. Unless first is nil, the metrics have their differences from it.
func writeScenario(j *jsonwriter.Writer, r, first *Result, d Detail) {
	j.OptionalText("name", r.Scenario)
	j.Key("metrics").Object(func() {
		for _, name := range slices.Sorted(slices.Values(Results{r}.metricNames())) {
			if m, _ := r.Metric(name); !j.Failed() { // the name is one of its own, so there is no error
				j.Key(name).Object(func() { writeMetric(j, m, r, first, d) })
			}
		}
	})
	j.Key("replications").Int(int64(r.Replications))
	if d == EachReplication && r.Replications < len(r.Finished) {
		jsonwriter.List(j.Key("finished"), r.Finished, (*jsonwriter.Writer).Bool)
	}
	j.Key("events").Int(r.Events)
	j.OptionalBool("imprecise", r.Imprecise)
	j.Key("seed").Raw(strconv.FormatUint(r.Seed, 10))
	j.Key("confidence").Float(r.Confidence)
	j.OptionalBool("antithetic", r.Antithetic)
	j.OptionalText("shard", r.Shard.String())
}

func writeMetric(j *jsonwriter.Writer, m Metric, r, first *Result, d Detail) {
	writeEstimate(j, m.Estimate, m.Pooled)
	if m.Rare != nil {
		writeRarity(j, m.Rare)
	}
	if first != nil {
		writeDifference(j, m.Name, r, first)
	}
	if d != EachReplication {
		return
	}
	if len(m.Values) > 0 {
		jsonwriter.List(j.Key("values"), m.Values, (*jsonwriter.Writer).Float)
	}
	if m.Histogram != nil && m.Histogram.Tally().Count() > 0 {
		jsonwriter.List(j.Key("bins"), slices.Collect(m.Histogram.Bins()), writeBin)
	}
}

// writeDifference writes a metric's paired difference from the first scenario, unless their replications do not pair.
func writeDifference(j *jsonwriter.Writer, metric string, r, first *Result) {
	means, err := r.Minus(first, metric)
	if err != nil {
		return
	}
	var pooled *Interval
	if d, _ := r.Difference(first, metric); d.Method != ReplicationMean { // it fails only where Minus does
		pooled = &d
	}
	j.Key("minus_first").Object(func() { writeEstimate(j, means, pooled) })
}

func writeEstimate(j *jsonwriter.Writer, e Estimate, pooled *Interval) {
	j.Key("mean").Float(e.Mean)
	j.Key("half_width").Float(e.HalfWidth)
	j.Key("sd").Float(e.StdDev)
	j.Key("n").Int(int64(e.N))
	if pooled != nil {
		j.Key("pooled").Object(func() {
			j.Key("value").Float(pooled.Value)
			j.Key("half_width").Float(pooled.HalfWidth)
			j.Key("method").Text(string(pooled.Method))
		})
	}
}

func writeRarity(j *jsonwriter.Writer, r *Rarity) {
	j.Key("rare").Bool(true)
	j.Key("seen_in").Int(int64(r.SeenIn))
	if lower, upper := r.bounds(); !math.IsNaN(lower) {
		j.Key("lower_bound").Float(lower)
	} else if !math.IsNaN(upper) {
		j.Key("upper_bound").Float(upper)
	}
}

func writeBin(j *jsonwriter.Writer, b Bin) {
	j.Object(func() {
		j.Key("low").Float(b.Low)
		j.Key("high").Float(b.High)
		j.Key("count").Int(b.Count)
	})
}
