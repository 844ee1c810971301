package calendars

import (
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/benchmark/measure"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// runTiny runs the study with very small sizes.
func runTiny(t *testing.T, seed uint64) *study.Study {
	testkit.Replace(t, &measure.Budget, 0)
	testkit.Replace(t, &Paper, Design{
		Lanes: 3, LongLanes: 2, Size: 8, RunLengths: []int{5, 600}, Holds: 30, StressSizes: []int{4, 128}, Seeds: 2,
		SweepSize: 30, SweepOperations: 20, Correlations: 3, RingEvents: 200, MimicSize: 40, MimicOperations: 100, Burst: 9,
	})
	s := &study.Study{Dir: t.TempDir(), Seed: seed, ISA: "some"}
	_, err := Run(t.Context(), s)
	testkit.Must(t, err)
	return s
}

// A record is a row of a table, by column.
type record map[string]string

func (r record) number(t *testing.T, column string) float64 {
	x, err := strconv.ParseFloat(r[column], 64)
	testkit.Must(t, err)
	return x
}

func readTable(t *testing.T, s *study.Study, name string) (records []record) {
	text, err := os.ReadFile(filepath.Join(s.Dir, name))
	testkit.Must(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	testkit.Must(t, err)
	for _, row := range rows[1:] {
		r := record{}
		for i, cell := range row {
			r[rows[0][i]] = cell
		}
		records = append(records, r)
	}
	return records
}

func TestRun(t *testing.T) {
	s := runTiny(t, 7)
	t.Run("tables", func(t *testing.T) { checkTables(t, s, runTiny(t, 20)) })
	t.Run("inputs", func(t *testing.T) { checkInputs(t, s) })
	t.Run("efficiency", func(t *testing.T) { checkEfficiency(t, s) })
	t.Run("correlation", func(t *testing.T) { checkCorrelation(t, s) })
	t.Run("ranking", func(t *testing.T) { checkRanking(t, s) })
	t.Run("plots", func(t *testing.T) { checkPlots(t, s) })
}

// checkTables checks that each trial has a row for every queue, that queues of the same width
// agree on the checksum, and that the checksum differs in the study with another seed.
func checkTables(t *testing.T, s, reseeded *study.Study) {
	queues := calendar.Names()
	for _, c := range []struct {
		file, column string
		trials       int
	}{
		{"inputs.csv", "checksum", 5 * 2}, {"efficiency.csv", "checksum", 3 * 2}, {"correlation.csv", "checksum", 3 * 3},
		{"increments.csv", "checksum", 6}, {"ranking.csv", "ring_checksum", 1}, {"ranking.csv", "markov_checksum", 1},
	} {
		records, others := readTable(t, s, c.file), readTable(t, reseeded, c.file)
		if len(records) != c.trials*len(queues) {
			t.Fatalf("%s has %d rows, want %d trials of each queue", c.file, len(records), c.trials)
		}
		for trial := range slices.Chunk(records, len(queues)) {
			sums := map[string]string{} // by lanes
			for _, queue := range queues {
				i := slices.IndexFunc(trial, func(r record) bool { return r["queue"] == queue })
				if i < 0 {
					t.Fatalf("%s lacks %s in %v", c.file, queue, trial)
				}
				r := trial[i]
				if sum, ok := sums[r["lanes"]]; ok && sum != r[c.column] || len(r[c.column]) != 16 {
					t.Errorf("%s: want the %s %s in %v", c.file, c.column, sum, r)
				}
				sums[r["lanes"]] = r[c.column]
			}
		}
		if records[0][c.column] == others[0][c.column] {
			t.Errorf("%s: the seed does not change the %s", c.file, c.column)
		}
	}
}

func checkInputs(t *testing.T, s *study.Study) {
	retired := false
	for _, r := range readTable(t, s, "inputs.csv") {
		if r["queue"] != "splay" {
			continue
		}
		q, err := calendar.New("heap", Paper.Lanes, 0)
		testkit.Must(t, err)
		m, err := hold.NewMarkov(q, hold.MarkovConfig{Chain: hold.Input(r.number(t, "type")).Chain(), Size: Paper.Size, Seed: s.Seed})
		testkit.Must(t, err)
		testkit.Must(t, m.Run(int(r.number(t, "operations"))))
		want := fmt.Sprintf("%d %d %016x", m.Executed(), m.Retired().Count(), m.Checksum())
		if got := r["executed"] + " " + r["retired"] + " " + r["checksum"]; got != want {
			t.Errorf("want %s executed, retired and as the checksum in %v", want, r)
		}
		retired = retired || m.Retired().Any()
	}
	if !retired {
		t.Error("no lane retires, so that column is not tested")
	}
}

func checkEfficiency(t *testing.T, s *study.Study) {
	for _, r := range readTable(t, s, "efficiency.csv") {
		want := 1 + r.number(t, "second_ns_per_op")/r.number(t, "first_ns_per_op")
		if !(math.Abs(r.number(t, "efficiency")-want) < want/100) {
			t.Errorf("the efficiency is not %v in %v", want, r)
		}
	}
}

func checkCorrelation(t *testing.T, s *study.Study) {
	for _, r := range readTable(t, s, "correlation.csv") {
		alpha, beta := r.number(t, "alpha"), r.number(t, "beta")
		leans := map[string]bool{"equal": alpha == beta, "growing": alpha < beta, "shrinking": alpha > beta}
		if !leans[r["sweep"]] || math.Abs(alpha+beta-1-r.number(t, "correlation")) > 1e-9 {
			t.Errorf("the chain does not fit its sweep in %v", r)
		}
		if list := r["queue"] == "orderedlist" || r["queue"] == "linkedlist"; list != (r["lanes"] == "1") {
			t.Errorf("want the two lists, and only them, in one lane: %v", r)
		}
	}
}

func checkRanking(t *testing.T, s *study.Study) {
	records := readTable(t, s, "ranking.csv")
	for i, r := range records {
		if notInPaper := slices.Contains([]string{"orderedlist", "batched", "heap", "scalarheap"}, r["queue"]); notInPaper != (r["paper_ring_rank"] == "") || notInPaper != (r["paper_markov_rank"] == "") {
			t.Errorf("want the paper's ranks for all but our own four: %v", r)
		}
		for _, earlier := range records[:i] {
			before, after := earlier.number(t, "markov_ns_per_op"), r.number(t, "markov_ns_per_op")
			if earlier.number(t, "ring_ns_per_op") > r.number(t, "ring_ns_per_op") || earlier.number(t, "ring_rank") > r.number(t, "ring_rank") ||
				before != after && (before < after) != (earlier.number(t, "markov_rank") < r.number(t, "markov_rank")) {
				t.Errorf("the ranks do not follow the times in %v and %v", earlier, r)
			}
		}
	}
}

func checkPlots(t *testing.T, s *study.Study) {
	files, err := filepath.Glob(filepath.Join(s.Dir, "*.svg"))
	testkit.Must(t, err)
	if len(files) != 14 {
		t.Errorf("the plots are %q", files)
	}
	queuesShown := map[string][]string{
		"correlation-calendarqueue.svg": {"heap", "binaryheap", "calendarqueue"},
		"correlation-henriksen.svg":     {"heap", "henriksen", "splay", "pagoda"},
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		testkit.Must(t, err)
		var plot struct {
			Labels []string `xml:"g>text"`
		}
		testkit.Must(t, xml.Unmarshal(text, &plot))
		want, ok := queuesShown[filepath.Base(file)]
		if !ok {
			want = calendar.Names()
		}
		for _, queue := range want {
			if !slices.Contains(plot.Labels, queue) {
				t.Errorf("%s has no %q among %q", filepath.Base(file), queue, plot.Labels)
			}
		}
	}
}
