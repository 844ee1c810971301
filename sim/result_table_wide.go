package sim

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/internal/text/escape"
)

// A wideTable has a row for each metric and a column for each scenario. What [Results.longTable] says of a
// single estimate in its columns "n" and "basis" becomes a numbered note here.
type wideTable struct {
	headings        [][]string // rows that name the scenarios; each starts with a cell for the metrics' column
	key             string     // says which scenario has which number, if the headings are numbers
	estimateHeading string
	rows            []wideRow

	usualN int      // the most common sample size, which gets no note
	notes  []string // note i+1 is notes[i]
}

// A wideRow holds the cells of one metric. Its slices are indexed by scenario.
type wideRow struct {
	metric                 string
	basis                  Method
	estimates, differences []string
}

func newWideTable(rs Results) *wideTable {
	t := &wideTable{estimateHeading: "estimate " + rs.confidenceHeading(), usualN: rs.mostCommonN()}
	t.headings, t.key = rs.scenarioHeadings()
	for _, name := range rs.rowOrder() {
		row := wideRow{metric: name}
		for i, r := range rs {
			estimate, difference := noCell, noCell
			if m, err := r.Metric(name); err == nil {
				if row.basis == "" {
					row.basis = m.Preferred().Method
				}
				estimate = t.estimateCell(m, row.basis)
			}
			if d, err := r.Difference(rs[0], name); i > 0 && err == nil {
				difference = new(legend).difference(d) // longTable has filled in the legend that is printed
			}
			row.estimates, row.differences = append(row.estimates, estimate), append(row.differences, difference)
		}
		t.rows = append(t.rows, row)
	}
	return t
}

// estimateCell returns the preferred figure of m, with the number of a note if it has a caveat, or if
// its method or sample size is not the usual one.
func (t *wideTable) estimateCell(m Metric, rowBasis Method) string {
	cell := m.Preferred().String()
	if m.Rare.Never() {
		cell = m.Rare.text()
	}
	var remarks []string
	if basis := new(legend).basis(m); basis != string(rowBasis) {
		remarks = append(remarks, strings.TrimPrefix(basis, string(rowBasis)+", "))
	}
	if m.N != t.usualN {
		remarks = append(remarks, fmt.Sprint("n = ", m.N))
	}
	if remarks == nil {
		return cell
	}
	note := strings.Join(remarks, ", ")
	if !slices.Contains(t.notes, note) {
		t.notes = append(t.notes, note)
	}
	return fmt.Sprintf("%s [%d]", cell, slices.Index(t.notes, note)+1)
}

// fit returns the table with its differences beside the estimates if that fits in besideWidth, and otherwise
// with them below. ok is false if the latter does not fit in belowWidth.
func (t *wideTable) fit(besideWidth, belowWidth int) (text string, ok bool) {
	if text = t.differencesBeside(); maxLineWidth(text) <= besideWidth {
		return text, true
	}
	text = t.differencesBelow()
	return text, maxLineWidth(text) <= belowWidth
}

// differencesBeside returns one table, in which each scenario's difference follows its estimate.
func (t *wideTable) differencesBeside() string {
	all := [][]string{t.metricColumn(), t.estimateColumn(0)}
	for i := 1; i < t.numScenarios(); i++ {
		differences := t.differenceColumn(i)
		clear(differences[:len(t.headings)]) // the column to its left names the scenario
		all = append(all, t.estimateColumn(i), differences)
	}
	return alignColumns(append(all, t.basisColumn()))
}

// differencesBelow returns a table of the estimates, and then a table of the differences.
func (t *wideTable) differencesBelow() string {
	estimates, differences := [][]string{t.metricColumn(), t.estimateColumn(0)}, [][]string{t.metricColumn()}
	for i := 1; i < t.numScenarios(); i++ {
		estimates, differences = append(estimates, t.estimateColumn(i)), append(differences, t.differenceColumn(i))
	}
	return alignColumns(append(estimates, t.basisColumn())) + "\n" + alignColumns(differences)
}

func (t *wideTable) numScenarios() int { return len(t.headings[0]) - 1 }

func (t *wideTable) metricColumn() []string {
	return t.column(0, "metric", func(r wideRow) string { return r.metric })
}

func (t *wideTable) estimateColumn(scenario int) []string {
	return t.column(scenario+1, t.estimateHeading, func(r wideRow) string { return r.estimates[scenario] })
}

func (t *wideTable) differenceColumn(scenario int) []string {
	return t.column(scenario+1, differenceHeading, func(r wideRow) string { return r.differences[scenario] })
}

func (t *wideTable) basisColumn() []string {
	cells := t.column(0, "basis", func(r wideRow) string { return string(r.basis) })
	clear(cells[:len(t.headings)])
	return cells
}

// recordBases records the methods of the column "basis" in legend. The long form names no method for a
// metric that was never seen or whose run is too short.
func (t *wideTable) recordBases(legend *legend) {
	for _, row := range t.rows {
		legend.record(row.basis)
	}
}

// column returns, from top to bottom, the cell at headingIndex in each row of the headings, the title,
// and a cell for each metric.
func (t *wideTable) column(headingIndex int, title string, cell func(wideRow) string) (cells []string) {
	for _, heading := range t.headings {
		cells = append(cells, heading[headingIndex])
	}
	cells = append(cells, title)
	for _, row := range t.rows {
		cells = append(cells, cell(row))
	}
	return cells
}

// alignColumns is [align] for a table that is given column by column.
func alignColumns(all [][]string) string {
	rows := make([][]string, len(all[0]))
	for _, column := range all {
		for i, cell := range column {
			rows[i] = append(rows[i], cell)
		}
	}
	return align(rows)
}

// notesText returns the lines that explain the scenarios' numbers and the notes.
func (t *wideTable) notesText() string {
	var text strings.Builder
	text.WriteString(t.key)
	fmt.Fprintf(&text, "n = %d for each estimate", t.usualN)
	if len(t.notes) > 0 {
		text.WriteString(", unless its note says otherwise")
	}
	text.WriteString(".\n")
	for i, note := range t.notes {
		fmt.Fprintf(&text, "[%d] %s\n", i+1, note)
	}
	return text.String()
}

// mostCommonN returns the sample size that most metrics have, or the largest of those that tie.
func (rs Results) mostCommonN() (n int) {
	counts := map[int]int{} // from a sample size to the number of metrics that have it
	for _, r := range rs {
		for _, m := range r.Metrics {
			counts[m.N]++
		}
	}
	for _, candidate := range slices.Sorted(maps.Keys(counts)) {
		if counts[candidate] >= counts[n] {
			n = candidate
		}
	}
	return n
}

// mInScenarioWidth is a lower bound on the width of a scenario's column, whose title starts with this word.
const mInScenarioWidth = len("estimate")

// maxHeadingWidth is the width of the longest scenario name or factor value that may head a column.
const maxHeadingWidth = 24

// scenarioHeadings returns the rows above the columns of the scenarios. A sweep gets a row for each
// factor, and other scenarios one row of their names. If a heading would be empty or too long, the
// scenarios are numbered instead, and key lists their names.
func (rs Results) scenarioHeadings() (headings [][]string, key string) {
	headings = rs.factorHeadings()
	if headings == nil {
		headings = [][]string{{"scenario"}}
		for _, r := range rs {
			headings[0] = append(headings[0], r.Scenario)
		}
	}
	unfit := func(cell string) bool { return cell == "" || columns.Width(cell) > maxHeadingWidth }
	if !slices.ContainsFunc(headings, func(row []string) bool { return slices.ContainsFunc(row[1:], unfit) }) {
		return headings, ""
	}
	numbers := []string{"scenario"}
	var names strings.Builder
	for i, r := range rs {
		numbers = append(numbers, "#"+strconv.Itoa(i+1))
		if r.Scenario != "" {
			fmt.Fprintf(&names, "#%d: %s\n", i+1, escape.Line(r.Scenario))
		}
	}
	return [][]string{numbers}, names.String()
}

// factorHeadings returns a row for each factor: its name, and its value in each scenario. It returns nil
// unless all scenarios are named as those of a sweep are, "a=1 b=2", with the same factors.
func (rs Results) factorHeadings() (headings [][]string) {
	for i, r := range rs {
		settings := strings.Split(r.Scenario, " ")
		if i > 0 && len(settings) != len(headings) {
			return nil
		}
		for j, setting := range settings {
			factor, value, ok := strings.Cut(setting, "=")
			if i == 0 {
				headings = append(headings, []string{factor})
			}
			if !ok || factor == "" || factor != headings[j][0] {
				return nil
			}
			headings[j] = append(headings[j], value)
		}
	}
	return headings
}
