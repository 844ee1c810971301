package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/unified"
)

// A profileReport is the result of "lockstep hold --profile": how well the two operations of a priority
// queue keep their SIMD lanes busy.
type profileReport struct {
	DeleteMin operationReport `json:"delete_min"`
	Insert    operationReport `json:"insert"`
	Speedup   *speedupReport  `json:"speedup,omitempty"`
}

// An operationReport holds the figures of a [unified.Profile]. Loops are the iterations that a lane
// makes in one operation.
type operationReport struct {
	MeanLoops        float64       `json:"mean_loops"`
	MaxLoops         float64       `json:"max_loops"`
	LaneEfficiency   float64       `json:"lane_efficiency"`
	VectorEfficiency float64       `json:"vector_efficiency"`
	Blocks           []blockReport `json:"blocks"`
}

// A blockReport is a [unified.BlockCount] for a basic block of the operation. Entries counts each lane
// that enters the block, and Rounds counts the times that the block runs for all its lanes together.
type blockReport struct {
	Name    string  `json:"name"`
	Loop    bool    `json:"loop"`
	Entries uint64  `json:"entries"`
	Rounds  uint64  `json:"rounds"`
	Lanes   float64 `json:"mean_lanes"`
}

// A speedupReport holds the speed-up of delete-min as two equations of Chuang, Rego and Mathur predict
// it, the measured speed-up, and the fitted constants of [unified.SpeedupModel].
type speedupReport struct {
	Equation311 float64 `json:"equation_3_11"`
	Equation313 float64 `json:"equation_3_13"`
	Measured    float64 `json:"measured"`
	Gamma       float64 `json:"gamma"`
	C1          float64 `json:"c1"`
	C2          float64 `json:"c2"`
	C3          float64 `json:"c3"`
	C4          float64 `json:"c4"`
	FittedAt    []int   `json:"fitted_at_sizes"`
}

func newProfileReport(p *measure.Profile) *profileReport {
	report := &profileReport{DeleteMin: newOperationReport(p.DeleteMin), Insert: newOperationReport(p.Insert)}
	if s := p.Prediction; s != nil {
		report.Speedup = &speedupReport{
			s.Speedup(s.MeanLoops, s.MaxLoops), s.Approximate(s.MeanLoops, s.MaxLoops), s.Scalar / s.Unified,
			s.Gamma(), s.C1, s.C2, s.C3, s.C4, s.FittedAt,
		}
	}
	return report
}

func newOperationReport(p *unified.Profile) operationReport {
	report := operationReport{p.MeanLoops(), p.MaxLoops(), p.Efficiency(), p.VectorEfficiency(), []blockReport{}}
	for _, b := range p.Blocks {
		if b.Entries > 0 {
			report.Blocks = append(report.Blocks, blockReport{b.Name, b.Loop, b.Entries, b.Rounds, float64(b.Entries) / float64(b.Rounds)})
		}
	}
	return report
}

// profileText returns the text of --profile that follows the table, or "" if p is nil.
func profileText(p *measure.Profile) string {
	if p == nil {
		return ""
	}
	r := newProfileReport(p)
	text := r.DeleteMin.text("Delete-min") + r.Insert.text("Insert")
	if s := r.Speedup; s != nil {
		text += fmt.Sprintf("\nSpeed-up of delete-min over its scalar form:\n%s", table([][]string{
			{"equation 3.11", fmt.Sprintf("%.2f", s.Equation311)},
			{"equation 3.13", fmt.Sprintf("%.2f", s.Equation313)},
			{"measured", fmt.Sprintf("%.2f", s.Measured)},
		}))
		text += fmt.Sprintf("The model is fitted at the sizes %s: C1 to C4 are %.0f, %.0f, %.0f and %.0f ns, and gamma is %.2f.\n",
			strings.Trim(fmt.Sprint(s.FittedAt), "[]"), s.C1, s.C2, s.C3, s.C4, s.Gamma)
	}
	return text
}

func (r operationReport) text(name string) string {
	text := fmt.Sprintf("\n%s: lane efficiency %.4f, from a mean of %.2f loops and a maximum of %.2f; %.4f within vectors of 8\n",
		name, r.LaneEfficiency, r.MeanLoops, r.MaxLoops, r.VectorEfficiency)
	if r.MaxLoops == 0 {
		text = fmt.Sprintf("\n%s: lane efficiency 1, as no lane enters a loop\n", name)
	}
	if len(r.Blocks) == 0 {
		return text
	}
	rows := [][]string{{"block", "entries", "rounds", "mean lanes"}}
	for _, b := range r.Blocks {
		rows = append(rows, []string{b.Name, strconv.FormatUint(b.Entries, 10), strconv.FormatUint(b.Rounds, 10), fmt.Sprintf("%.1f", b.Lanes)})
	}
	return text + table(rows)
}
