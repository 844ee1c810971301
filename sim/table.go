package sim

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/columns"
)

// String returns a table of the metrics and their intervals.
func (r *Result) String() string { return Results{r}.String() }

// String returns a table of each metric in each scenario, with its paired
// difference from the first scenario.
func (rs Results) String() string {
	if len(rs) == 0 {
		return "no scenarios\n"
	}
	var rows [][]string
	row := func(metric, scenario string, cells ...string) {
		if len(rs) > 1 || rs[0].Scenario != "" {
			cells = slices.Insert(cells, 0, scenario)
		}
		rows = append(rows, slices.Insert(cells, 0, metric))
	}
	heading := []string{"mean", fmt.Sprintf("±%.6g%%", 100*rs[0].Confidence), "n"}
	if len(rs) > 1 {
		heading = append(heading, "minus the first")
	}
	row("metric", "scenario", heading...)
	for _, name := range rs.metricNames() {
		for i, r := range rs {
			if m, err := r.Metric(name); err == nil {
				mean, halfWidth := m.cells()
				cells := []string{mean, halfWidth, strconv.Itoa(m.N)}
				if difference, err := r.Minus(rs[0], name); i > 0 && err == nil {
					cells = append(cells, difference.String())
				} else if len(rs) > 1 {
					cells = append(cells, "-")
				}
				row(name, r.Scenario, cells...)
			}
		}
	}
	return align(rows) + rs.footer()
}

// align pads by the columns of a terminal, of which a letter may take two or none.
func align(rows [][]string) string {
	widths := columns.Widths(rows)
	var text strings.Builder
	for _, row := range rows {
		last := len(row) - 1
		for i, cell := range row[:last] {
			text.WriteString(cell + columns.Pad(cell, widths[i]+2))
		}
		text.WriteString(row[last] + "\n")
	}
	return text.String()
}

// metricNames returns those of all scenarios, once each.
func (rs Results) metricNames() (names []string) {
	seen := map[string]bool{}
	for _, r := range rs {
		for _, m := range r.Metrics {
			if !seen[m.Name] {
				names, seen[m.Name] = append(names, m.Name), true
			}
		}
	}
	return names
}

func (rs Results) footer() string {
	var replications, events int64
	for _, r := range rs {
		replications, events = replications+int64(r.Replications), events+r.Events
	}
	text := fmt.Sprintf("%d replications and %d events", replications, events)
	if rs[0].Shard != (Shard{}) {
		text += " of shard " + rs[0].Shard.String()
	}
	switch rs[0].Path {
	case Lanes:
		text += ", in lanes (" + rs[0].ISA + ")"
	case Scalar:
		text += ", as scalar Go"
	}
	text += "\n"
	if rs[0].Imprecise {
		text += "The run ended before it reached its precision.\n"
	}
	return text
}

// String returns the mean and the half-width, to two digits of the latter.
func (e Estimate) String() string {
	mean, halfWidth := e.cells()
	if e.N < 2 {
		return mean
	}
	return mean + " ± " + halfWidth
}

func (e Estimate) cells() (mean, halfWidth string) {
	switch {
	case e.Missing():
		return "missing", "-"
	case e.N < 2:
		return fmt.Sprintf("%.6g", e.Mean), "-"
	case e.HalfWidth == 0 || math.IsInf(e.HalfWidth, 0) || math.IsNaN(e.HalfWidth):
		return fmt.Sprintf("%.12g", e.Mean), fmt.Sprint(e.HalfWidth)
	}
	decimals := 1 - exponent(e.HalfWidth)
	if decimals > 9 || decimals < -9 {
		digits := min(max(exponent(e.Mean)+decimals, 0), 16)
		return strconv.FormatFloat(e.Mean, 'e', digits, 64), strconv.FormatFloat(e.HalfWidth, 'e', 1, 64)
	}
	return strconv.FormatFloat(e.Mean, 'f', max(decimals, 0), 64), strconv.FormatFloat(e.HalfWidth, 'f', max(decimals, 0), 64)
}

// exponent returns the power of ten of x, once it is rounded to two digits.
func exponent(x float64) int {
	_, text, _ := strings.Cut(strconv.FormatFloat(x, 'e', 1, 64), "e")
	power, _ := strconv.Atoi(text)
	return power
}

// String returns the name and the estimate.
func (m Metric) String() string { return m.Name + " " + m.Estimate.String() }
