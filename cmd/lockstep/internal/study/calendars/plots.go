package calendars

import (
	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/chart"
)

const perOperation = "nanoseconds for one operation in one lane"

// listNote follows the lanes in the title of a chart of long trials.
const listNote = " (the two O(n) lists in 1)"

// byQueue returns a chart's row for each queue.
func byQueue(values func(queue string) [][]float64) (rows []chart.Row) {
	for _, queue := range calendar.Names() {
		rows = append(rows, chart.Row{Name: queue, Values: values(queue)})
	}
	return rows
}

// byTrial returns a chart's row for each queue, with each trial as a series.
func byTrial(trials ...*trial) []chart.Row {
	return byQueue(func(queue string) (values [][]float64) {
		for _, t := range trials {
			values = append(values, []float64{t.ns(queue)})
		}
		return values
	})
}
