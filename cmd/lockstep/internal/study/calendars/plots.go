package calendars

import (
	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/chart"
)

const nsPerOpLabel = "nanoseconds for one operation in one lane"

// listWidthNote follows the number of lanes in the title of a chart whose trials set longQueues,
// and so run the two plain lists in one lane.
const listWidthNote = " (the two O(n) lists in 1)"

// rowsByQueue returns a chart's row for each queue. values(queue) gives the row's values, as one
// slice for each series.
func rowsByQueue(values func(queue string) [][]float64) (rows []chart.Row) {
	for _, queue := range calendar.Names() {
		rows = append(rows, chart.Row{Name: queue, Values: values(queue)})
	}
	return rows
}

// rowsOfTrials returns a chart's row for each queue, with the queue's time in each trial as a
// series.
func rowsOfTrials(trials ...*trial) []chart.Row {
	return rowsByQueue(func(queue string) (values [][]float64) {
		for _, t := range trials {
			values = append(values, []float64{t.ns(queue)})
		}
		return values
	})
}
