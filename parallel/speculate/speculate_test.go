package speculate

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/random"
)

func analyze(t *testing.T, work [][]float64, r float64) Analysis {
	t.Helper()
	a, err := Analyze(work, r)
	testkit.Must(t, err)
	return a
}

// skipIfShort skips a test that draws a large sample. Such tests are slow under emulation, where
// TestTheSameBitsOnEveryMachine is proof enough.
func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("draws a large sample")
	}
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

var (
	alternating = [][]float64{{2, 0}, {0, 2}}
	uneven      = [][]float64{{9, 1, 4}, {0, 7, 2}, {3, 3, 8}}
)

func TestReplayOfAWorkedExample(t *testing.T) {
	work := [][]float64{{8, 2}, {1, 6}, {4, 0}, {2, 0}}
	for r, want := range map[float64]Replay{
		0:   {(8 + 6 + 4 + 2) / 4., 0},
		0.5: {(8 + 3 + 3 + 2) / 4., 1. / 8}, // v is 8 2, 1 3, 3 0, 2 -1.5
		1:   {(8 + 1 + 4 + 2) / 4., 2. / 8}, // v is 8 2, 1 0, 4 -1, 2 -5
	} {
		if got := replay(work, r); got != want {
			t.Errorf("at %v: got %+v, want %+v", r, got, want)
		}
	}
	if a := analyze(t, work, 1); a.Trace != replay(work, 1) || a.MaxW != 5 || a.Floor != 3.75 || a.Total != 5.75 {
		t.Errorf("got %+v", a)
	}
}

// The processors differ by ±2 ± 1 ± ½ …, which is uniform from -4 to 4. So the larger is on
// average 1 above their mean of 2, less the shift; and m = 3 - m gives E[max V] = 1.5.
func TestFixedPointOfAWorkedExample(t *testing.T) {
	skipIfShort(t)
	m := analyze(t, alternating, 0.5).Model
	if !m.Converged || m.Steps != 20 || !near(m.MaxV, 1.5, 4*m.StdErr) || m.StdErr > 0.002 {
		t.Errorf("got %+v", m)
	}
}

// enumerate applies equation 10 to every outcome, with no sampling, and returns E[max Vᵏ].
func enumerate(work [][]float64, r float64, steps int) float64 {
	expectedMax := func(outcomes [][]float64) (e float64) {
		for _, v := range outcomes {
			e += slices.Max(v) / float64(len(outcomes))
		}
		return e
	}
	outcomes := work
	for range steps {
		var next [][]float64
		e := expectedMax(outcomes)
		for _, v := range outcomes {
			for _, w := range work {
				next = append(next, []float64{w[0] + r*(v[0]-e), w[1] + r*(v[1]-e), w[2] + r*(v[2]-e)})
			}
		}
		outcomes = next
	}
	return expectedMax(outcomes)
}

func TestFixedPointAgainstEveryOutcome(t *testing.T) {
	skipIfShort(t)
	const r = 0.4
	m, want := analyze(t, uneven, r).Model, enumerate(uneven, r, 8)
	if !near(m.MaxV, want, 4*m.StdErr) || m.StdErr > want/1000 {
		t.Errorf("got %+v, want %v", m, want)
	}
}

// The columns of both traces have the same distributions, and only the rows tell them apart.
func TestTheDistributionIsJoint(t *testing.T) {
	skipIfShort(t)
	together, apart := analyze(t, [][]float64{{2, 2}, {0, 0}}, 0.5), analyze(t, alternating, 0.5)
	if together.Model.MaxV != 1 || apart.Model.MaxV < 1.4 || !near(together.Correlation, 1, 1e-12) || !near(apart.Correlation, -1, 1e-12) {
		t.Errorf("got %+v and %+v", together, apart)
	}
}

func TestModelAndTraceAgreeOnIndependentIterations(t *testing.T) {
	skipIfShort(t)
	s := random.NewStream(7, 0, 0)
	work := make([][]float64, 20_000)
	for i := range work {
		shared := s.Exponential(10)
		work[i] = []float64{shared + s.Exponential(10), shared + s.Exponential(10), shared + s.Exponential(10)}
	}
	a := analyze(t, work, 0.9)
	if !near(a.Model.MaxV/a.Trace.MaxV, 1, 0.003) || a.Model.MaxV > 0.85*a.MaxW || !near(a.Correlation, 0.5, 0.02) {
		t.Errorf("got %+v", a)
	}
}

func TestTheSameBitsOnEveryMachine(t *testing.T) {
	a := analyze(t, uneven, 0.7)
	got := []float64{a.Trace.MaxV, a.Model.MaxV, a.Model.StdErr, a.Correlation, a.RunTime(Costs{0.1, 0.3, 0.7}, a.Model.MaxV)}
	if want := []float64{5.456666666666667, 5.442940623152437, 0.002325967246710618, -0.42857142857142855, 4.632882186945731}; !slices.Equal(got, want) {
		t.Errorf("got %#v", got)
	}
}

func TestWhereSpeculationCannotHelp(t *testing.T) {
	for name, c := range map[string]struct {
		work         [][]float64
		want         float64
		convergesAt1 bool
	}{
		"one row":           {[][]float64{{3, 5}}, 5, false},
		"one column":        {[][]float64{{1}, {4}}, 2.5, false},
		"constant columns":  {[][]float64{{3, 1}, {3, 1}}, 3, false},
		"one always busier": {[][]float64{{3, 1}, {6, 5}}, 4.5, false},
		"all equal":         {[][]float64{{2, 2}, {2, 2}}, 2, true},
		"no work":           {[][]float64{{0, 0}}, 0, true},
	} {
		for _, r := range []float64{0, 0.5, 1} {
			a := analyze(t, c.work, r)
			if a.Trace.MaxV != c.want || a.Model.MaxV != c.want || a.Model.StdErr != 0 || a.Model.Converged != (r < 1 || c.convergesAt1) {
				t.Errorf("%s at %v: got %+v", name, r, a)
			}
		}
	}
}

func TestNoSuccessSavesNothing(t *testing.T) {
	skipIfShort(t)
	if a := analyze(t, uneven, 0); a.Model != (FixedPoint{Converged: true, MaxV: a.MaxW}) {
		t.Errorf("got %+v", a)
	}
}

func TestNoNumberWithoutConvergence(t *testing.T) {
	for _, r := range []float64{0.9999, math.Nextafter(1, 0), 1} {
		if m := analyze(t, alternating, r).Model; m.Converged || !math.IsNaN(m.MaxV) || !math.IsNaN(m.StdErr) {
			t.Errorf("at %v: got %+v", r, m)
		}
	}
	if _, ok := stepsToConverge(alternating, 0.999); !ok {
		t.Error("no convergence at 0.999")
	}
}

// The difference between the processors moves by ±2 a step, so its variance is 4 times the
// sum of the squared weights: bounded below 1, and as large as one likes at 1.
func TestTheSpreadGrowsForEverOnlyAt1(t *testing.T) {
	const steps = 99
	for r, want := range map[float64]float64{0.5: math.Sqrt(4 / (1 - 0.25)), 1: math.Sqrt(4 * (steps + 1))} {
		s := newSample(alternating, r)
		for range steps {
			s.step()
		}
		var difference stats.Moments
		for _, v := range s.vectors {
			difference.Add(v[0] - v[1])
		}
		if got := difference.StdDev(); !near(got/want, 1, 0.15) {
			t.Errorf("at %v: the spread is %v, want %v", r, got, want)
		}
	}
}

// Near 1 the difference is normal, which gives E[max V] = 1 + √(2/π · (1-r)/(1+r)).
func TestFixedPointNear1(t *testing.T) {
	skipIfShort(t)
	const r = 0.995
	m, want := analyze(t, alternating, r).Model, 1+math.Sqrt(2/math.Pi*(1-r)/(1+r))
	if !m.Converged || !near(m.MaxV, want, 4*m.StdErr) || m.StdErr > 0.003 {
		t.Errorf("got %+v, want %v", m, want)
	}
}

func TestCorrelationLeavesOutConstantColumns(t *testing.T) {
	// The three pairs have ½, -1 and -½.
	work := [][]float64{{1, 1, 3, 0.1}, {2, 3, 2, 0.1}, {3, 2, 1, 0.1}}
	if got := correlation(work, columnMeans(work)); !near(got, -1./3, 1e-12) {
		t.Errorf("got %v", got)
	}
	if got := analyze(t, [][]float64{{1, 0.1}, {2, 0.1}, {3, 0.1}}, 0.5).Correlation; !math.IsNaN(got) {
		t.Errorf("with one column that varies: got %v", got)
	}
}

func TestRunTime(t *testing.T) {
	a, c := Analysis{Iterations: 10, Total: 12}, Costs{Unit: 2, Serial: 3, Overhead: 5}
	if parallel, serial := a.RunTime(c, 4), a.SerialTime(c); parallel != 160 || serial != 270 {
		t.Errorf("got %v and %v", parallel, serial)
	}
}

func TestBadInput(t *testing.T) {
	for _, c := range []struct {
		work [][]float64
		r    float64
		want string
	}{
		{alternating, 1.5, "the success ratio is 1.5"},
		{alternating, math.NaN(), "the success ratio is NaN"},
		{nil, 0.5, "the trace is empty"},
		{[][]float64{{}}, 0.5, "the trace is empty"},
		{[][]float64{{1, 2}, {3}}, 0.5, "iteration 1: the row's length is 1"},
		{[][]float64{{1, -2}}, 0.5, "iteration 0: the work of processor 1 is -2"},
		{[][]float64{{math.NaN()}}, 0.5, "iteration 0: the work of processor 0 is NaN"},
		{[][]float64{{1e300}}, 0.5, "iteration 0: the work of processor 0 is 1e+300"},
	} {
		_, err := Analyze(c.work, c.r)
		_, ofRow := errors.AsType[*RowError](err)
		if err == nil || !strings.HasPrefix(err.Error(), c.want) || ofRow != strings.HasPrefix(c.want, "iteration") {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
