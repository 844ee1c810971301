package main

import (
	"encoding/csv"
	"encoding/xml"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/calendars"
	"github.com/lockstep/lockstep/cmd/lockstep/internal/study/unification"
	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// shortStudy makes both papers' designs tiny, and goes to an empty directory.
func shortStudy(t *testing.T) {
	if testing.Short() {
		t.Skip("drawing the plots is slow under emulation")
	}
	testkit.Replace(t, &unification.Paper, unification.Design{Sizes: []int{1, 7}, FixedWidth: 9, Widths: []int{1, 3}, FixedSize: 5, Holds: 45})
	testkit.Replace(t, &calendars.Paper, calendars.Design{
		Lanes: 3, LongLanes: 2, Size: 5, RunLengths: []int{20}, Holds: 10, StressSizes: []int{8}, Seeds: 1,
		SweepSize: 10, SweepOperations: 10, Correlations: 2, RingEvents: 100, MimicSize: 20, MimicOperations: 50, Burst: 5,
	})
	t.Chdir(t.TempDir())
}

func TestStudy(t *testing.T) {
	shortStudy(t)
	report := decode[studyReport](t, "study --out new/results --paper unification")
	if report.Rows != 5*3*4 || len(report.Files) != 13 {
		t.Fatalf("got %+v", report)
	}

	text, err := os.ReadFile(report.Files[0])
	testkit.Must(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	testkit.Must(t, err)
	if len(rows) != 1+report.Rows {
		t.Errorf("the table has %d lines", len(rows))
	}
	for _, row := range rows[1:] {
		number := func(column string) float64 {
			x, err := strconv.ParseFloat(row[slices.Index(rows[0], column)], 64)
			testkit.Must(t, err)
			return x
		}
		if want := number("scalar_ns_per_hold") / number("ns_per_hold"); !(math.Abs(number("speedup")-want) < 0.001+want/100) {
			t.Errorf("the speed-up is not %v in %v", want, row)
		}
	}

	for _, file := range report.Files[1:] {
		text, err := os.ReadFile(file)
		testkit.Must(t, err)
		var plot struct {
			Labels []string `xml:"g>text"`
		}
		testkit.Must(t, xml.Unmarshal(text, &plot))
		for _, label := range []string{"orderedlist", "binaryheap", "skew", "splay", "skiplist", "scalar form"} {
			if !slices.Contains(plot.Labels, label) {
				t.Errorf("%s has no %q among %q", filepath.Base(file), label, plot.Labels)
			}
		}
	}
}

func TestStudyTable(t *testing.T) {
	shortStudy(t)
	text := succeed(t, "study --out . --paper Unification")
	lines := strings.Split(strings.Split(text, "\n\n")[1], "\n")
	if len(lines) != 3 || len(strings.Fields(lines[2])) != 6 || !strings.HasSuffix(lines[0], "skiplist") {
		t.Errorf("want a row for each size and a column for each structure in\n%s", text)
	}
}

func TestStudyRerunsBothPapersByDefault(t *testing.T) {
	shortStudy(t)
	report := decode[studyReport](t, "study --out .")
	written, err := filepath.Glob("*")
	testkit.Must(t, err)
	// Two papers that used one name would leave a file less than they report.
	if !slices.Equal(report.Papers, papers) || len(written) != 13+19 || !slices.Equal(written, slices.Sorted(slices.Values(report.Files))) {
		t.Errorf("got %+v, and the files %q", report, written)
	}
}

func TestStudyRanking(t *testing.T) {
	shortStudy(t)
	text := succeed(t, "study --out . --paper calendars")
	if !strings.HasSuffix(text, "\n\nAll results are in 19 files in ..\n") {
		t.Errorf("want this paper's files alone in\n%s", text)
	}
	published := map[string]string{} // the last four columns
	for _, line := range strings.Split(strings.Split(text, "\n\n")[1], "\n")[1:] {
		cells := strings.Fields(line)
		published[cells[0]] = strings.Join(cells[5:], " ")
	}
	if len(published) != len(calendar.Names()) || published["binaryheap"] != "11.84 8 15.63 9" || published["heap"] != "- - - -" {
		t.Errorf("want each queue beside the paper's figures in\n%s", text)
	}
}
