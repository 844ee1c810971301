package sim

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"strconv"
)

// A Detail says how much of a result to write.
type Detail int

const (
	// Summary is each metric's estimate.
	Summary Detail = iota
	// EachReplication is each replication's values.
	EachReplication
)

// WriteCSV is [Results.WriteCSV] for one scenario.
func (r *Result) WriteCSV(w io.Writer, d Detail) error { return Results{r}.WriteCSV(w, d) }

// WriteCSV writes a header, and then for a Summary a row for each scenario and
// metric, or else a row for each finished replication with a column for each
// metric. What is missing is an empty cell. A name that a spreadsheet would take
// for a formula gets an apostrophe before it.
func (rs Results) WriteCSV(w io.Writer, d Detail) error {
	out := csv.NewWriter(w)
	write := func(row ...string) { _ = out.Write(row) } // out.Error returns any error
	if d == Summary {
		rs.summaryRows(write)
	} else {
		rs.replicationRows(write)
	}
	out.Flush()
	return out.Error()
}

func (rs Results) summaryRows(write func(...string)) {
	write("scenario", "metric", "mean", "half_width", "sd", "n", "pooled", "pooled_half_width", "seen_in", "lower_bound", "upper_bound")
	for _, r := range rs {
		for _, m := range r.Metrics {
			pooled, seenIn := Interval{Value: math.NaN(), HalfWidth: math.NaN()}, ""
			if m.Pooled != nil {
				pooled = *m.Pooled
			}
			if m.Rare != nil {
				seenIn = strconv.Itoa(m.Rare.SeenIn)
			}
			lower, upper := m.Rare.bounds()
			write(textCell(r.Scenario), textCell(m.Name), numberCell(m.Mean), numberCell(m.HalfWidth), numberCell(m.StdDev), strconv.Itoa(m.N),
				numberCell(pooled.Value), numberCell(pooled.HalfWidth), seenIn, numberCell(lower), numberCell(upper))
		}
	}
}

func (rs Results) replicationRows(write func(...string)) {
	const leading = 2 // columns before the metrics
	row, columns := []string{"scenario", "replication"}, map[string]int{}
	for _, name := range rs.metricNames() {
		columns[name], row = len(row), append(row, textCell(name))
	}
	write(row...)
	for _, r := range rs {
		clear(row[leading:])
		for i, finished := range r.Finished {
			if !finished {
				continue
			}
			row[0], row[1] = textCell(r.Scenario), strconv.Itoa(r.Replication(i))
			for _, m := range r.Metrics {
				row[columns[m.Name]] = numberCell(m.Values[i])
			}
			write(row...)
		}
	}
}

// formulaStart matches a character that would start a formula, also in a spreadsheet that splits cells at semicolons or tabs.
var formulaStart = regexp.MustCompile(`(^|[;\t]) *[=+\-@\t\r]`)

// textCell escapes text so that a spreadsheet does not evaluate it.
func textCell(text string) string {
	return formulaStart.ReplaceAllStringFunc(text, func(start string) string {
		last := len(start) - 1
		return start[:last] + "'" + start[last:]
	})
}

func numberCell(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
