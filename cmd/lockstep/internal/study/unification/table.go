package unification

import (
	"strconv"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
)

// table returns a header, and a row for each point.
func table(points []Point, isa string) [][]string {
	rows := [][]string{{
		"sweep", "dist", "queue", "size", "lanes", "holds", "isa",
		"ns_per_hold", "scalar_ns_per_hold", "speedup", "container_heap_ns_per_hold", "tuned_heap_ns_per_hold", "checksum",
	}}
	for _, p := range points {
		rows = append(rows, []string{
			string(p.Axis), p.Dist.String(), p.Queue, strconv.Itoa(p.Size), strconv.Itoa(p.Lanes), strconv.Itoa(p.Holds), isa,
			study.FormatNumber(p.NsPerHold), study.FormatNumber(p.Baselines[scalarFormIndex].Ns), study.FormatNumber(p.ScalarFormSpeedup()),
			study.FormatNumber(p.Baselines[containerIndex].Ns), study.FormatNumber(p.Baselines[tunedIndex].Ns), checksum.Text(p.Checksum),
		})
	}
	return rows
}
