package study

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strconv"
)

// table returns the points as CSV.
func table(points []Point, isa string) ([]byte, error) {
	rows := [][]string{{
		"sweep", "dist", "queue", "size", "lanes", "holds", "isa",
		"ns_per_hold", "scalar_ns_per_hold", "speedup", "container_heap_ns_per_hold", "tuned_heap_ns_per_hold", "checksum",
	}}
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', 3, 64) }
	for _, p := range points {
		rows = append(rows, []string{
			string(p.Axis), p.Dist.String(), p.Queue, strconv.Itoa(p.Size), strconv.Itoa(p.Lanes), strconv.Itoa(p.Holds), isa,
			number(p.NsPerHold), number(p.Baselines[own].Ns), number(p.OwnSpeedup()),
			number(p.Baselines[container].Ns), number(p.Baselines[tuned].Ns), fmt.Sprintf("%016x", p.Checksum),
		})
	}
	var text bytes.Buffer
	err := csv.NewWriter(&text).WriteAll(rows)
	return text.Bytes(), err
}
