package sim

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"
)

// WriteJSON writes one object, which has each estimate under metrics.NAME. What is
// missing is null. EachReplication adds their values, and the histograms' bins.
// The text is written as it is made, so its length takes no memory.
func (r *Result) WriteJSON(w io.Writer, d Detail) error {
	return writeJSON(w, func(j *jsonWriter) {
		j.object(func() {
			j.scenario(r, nil, d)
			j.run(Results{r})
		})
	})
}

// WriteJSON writes one object, whose list scenarios has what [Result.WriteJSON]
// writes. In each but the first scenario, a metric also has its paired difference from that one.
// The warnings, path and isa stand beside that list, which is thus the same on every machine.
func (rs Results) WriteJSON(w io.Writer, d Detail) error {
	return writeJSON(w, func(j *jsonWriter) {
		j.object(func() {
			var first *Result
			writeList(j.key("scenarios"), rs, func(j *jsonWriter, r *Result) {
				j.object(func() { j.scenario(r, first, d) })
				first = rs[0]
			})
			j.run(rs)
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

// run writes the members that are about all scenarios.
func (j *jsonWriter) run(rs Results) {
	writeList(j.key("warnings"), rs.Warnings(), (*jsonWriter).text)
	if len(rs) > 0 {
		last := rs[len(rs)-1]
		j.optionalText("path", string(last.Path))
		j.optionalText("isa", last.ISA)
	}
}

// scenario writes the members of a result. Unless first is nil, the metrics have their differences from it.
func (j *jsonWriter) scenario(r, first *Result, d Detail) {
	j.optionalText("name", r.Scenario)
	j.key("metrics").object(func() {
		for _, name := range slices.Sorted(slices.Values(Results{r}.metricNames())) {
			if m, _ := r.Metric(name); !j.failed() { // it has that name
				j.key(name).object(func() { j.metric(m, r, first, d) })
			}
		}
	})
	j.key("replications").integer(int64(r.Replications))
	if d == EachReplication && r.Replications < len(r.Finished) {
		writeList(j.key("finished"), r.Finished, (*jsonWriter).flag)
	}
	j.key("events").integer(r.Events)
	j.optionalFlag("imprecise", r.Imprecise)
	j.key("seed").raw(strconv.FormatUint(r.Seed, 10))
	j.key("confidence").number(r.Confidence)
	j.optionalFlag("antithetic", r.Antithetic)
	j.optionalText("shard", r.Shard.String())
}

func (j *jsonWriter) metric(m Metric, r, first *Result, d Detail) {
	if j.estimate(m.Estimate, m.Pooled); m.Rare != nil {
		j.rarity(m.Rare)
	}
	if first != nil {
		j.difference(m.Name, r, first)
	}
	if d != EachReplication {
		return
	}
	if len(m.Values) > 0 {
		writeList(j.key("values"), m.Values, (*jsonWriter).number)
	}
	if m.Histogram != nil && m.Histogram.tally.count > 0 {
		writeList(j.key("bins"), slices.Collect(m.Histogram.Bins()), (*jsonWriter).bin)
	}
}

// difference writes nothing if the two do not pair.
func (j *jsonWriter) difference(metric string, r, first *Result) {
	means, err := r.Minus(first, metric)
	if err != nil {
		return
	}
	var pooled *Interval
	if d, _ := r.Difference(first, metric); d.Method != ReplicationMean { // it fails only where Minus does
		pooled = &d
	}
	j.key("minus_first").object(func() { j.estimate(means, pooled) })
}

func (j *jsonWriter) estimate(e Estimate, pooled *Interval) {
	j.key("mean").number(e.Mean)
	j.key("half_width").number(e.HalfWidth)
	j.key("sd").number(e.StdDev)
	j.key("n").integer(int64(e.N))
	if pooled != nil {
		j.key("pooled").object(func() {
			j.key("value").number(pooled.Value)
			j.key("half_width").number(pooled.HalfWidth)
			j.key("method").text(string(pooled.Method))
		})
	}
}

func (j *jsonWriter) rarity(r *Rarity) {
	j.key("rare").flag(true)
	j.key("seen_in").integer(int64(r.SeenIn))
	if lower, upper := r.bounds(); !math.IsNaN(lower) {
		j.key("lower_bound").number(lower)
	} else if !math.IsNaN(upper) {
		j.key("upper_bound").number(upper)
	}
}

func (j *jsonWriter) bin(b Bin) {
	j.object(func() {
		j.key("low").number(b.Low)
		j.key("high").number(b.High)
		j.key("count").integer(b.Count)
	})
}
