package zoo

import (
	"flag"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/numeric/stats"
	"github.com/lockstep/lockstep/internal/testing/testkernels"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/sim"
)

func TestMain(m *testing.M) {
	testkernels.Ensure(testkernels.Zoo)
	m.Run()
}

// pinned holds the results of each model with the seed 0. A release must not change them.
var pinned = map[string]struct {
	replications int
	events       int64
	digest       uint64
}{
	"jobshop":      {5, 273201, 0x55dde881ec195054},
	"clinic":       {67, 83820, 0x01f27046807f08e1},
	"sir":          {35, 86599, 0x339ad4d653c9e728},
	"loadbalancer": {5, 164020, 0xb7051a2eea69fd74},
	"reliability":  {4099, 65137, 0x002b90c19d844f83},
	"services":     {3, 293903, 0x71dd21e9f4982f0f},
	"timers":       {3, 229773, 0x5961e6169f5d48e6},
}

// digest hashes every metric of every replication. It hashes them as text, which keeps
// all the bits of a number but not those of a NaN, which depend on the CPU.
func digest(r *sim.Result) uint64 {
	var text []byte
	for _, m := range declaredMetrics(r) {
		text = fmt.Appendln(text, m.Name, m.Values)
	}
	h := fnv.New64a()
	h.Write(text)
	return h.Sum64()
}

// declaredMetrics returns the metrics that the model itself declares. It leaves out the count of
// unfinished customers that sim adds for a resource, which the usual simulators do not keep.
func declaredMetrics(r *sim.Result) []sim.Metric {
	return slices.DeleteFunc(slices.Clone(r.Metrics), func(m sim.Metric) bool { return strings.HasSuffix(m.Name, ".unfinished") })
}

func TestBitsArePinnedOnEveryPath(t *testing.T) {
	t.Run("scalar", checkPinnedBits(sim.Scalar))
	t.Run("default", checkPinnedBits(""))
	t.Run("lanes", func(t *testing.T) { testkit.EachISA(t, checkPinnedBits(sim.Lanes)) })
}

// checkPinnedBits returns a test that runs every model on a path, and compares it with pinned.
// The models run in parallel subtests, which all end before the ISA changes.
func checkPinnedBits(path sim.Path) func(*testing.T) {
	return func(t *testing.T) {
		for _, m := range Models {
			t.Run(m.Name, func(t *testing.T) {
				t.Parallel()
				want := pinned[m.Name]
				width := min(16, want.replications-1) // so that some lane runs a second replication
				r, err := m.Run(sim.Options{Replications: want.replications, Width: width, Workers: 1, Path: path})
				testkit.Must(t, err)
				if path == sim.Lanes && layout.Unifiable && r.Path != sim.Lanes {
					t.Fatal("the model did not run in lanes; run go generate")
				}
				if got := digest(r); r.Events != want.events || got != want.digest {
					t.Errorf("got %d events and the digest %#016x, want %d and %#016x", r.Events, got, want.events, want.digest)
				}
			})
		}
	}
}

var sampleFactor = flag.Int("sample", 1, "multiplies the replications that the usual simulators are compared on")

func TestUsualSimulatorsAgreeWithTheModels(t *testing.T) {
	for _, m := range Models {
		t.Run(m.Name, func(t *testing.T) {
			t.Parallel()
			n := *sampleFactor * max(12, m.Replications/8)
			if testing.Short() {
				n = max(3, m.Replications/64)
			}
			r, err := m.Run(sim.Options{Replications: n, Workers: 1, Path: sim.Scalar})
			testkit.Must(t, err)
			var events stats.Moments
			metrics := map[string]*stats.Moments{}
			for _, metric := range r.Metrics {
				metrics[metric.Name] = new(stats.Moments)
			}
			for replication := range n {
				events.Add(float64(m.Usual(replication, func(name string, value float64) {
					if metrics[name] == nil {
						t.Fatalf("the model has no metric %s", name)
					}
					metrics[name].Add(value)
				})))
			}

			// A result has only the total of the events, so the usual simulator's spread stands for the model's too.
			agree(t, "events", events, sim.Estimate{Mean: float64(r.Events) / float64(n), StdDev: events.StdDev(), N: n})
			for _, metric := range declaredMetrics(r) {
				agree(t, metric.Name, *metrics[metric.Name], metric.Estimate)
			}
		})
	}
}

// agree fails unless two means are within four standard errors of their difference. A
// sample of a few values estimates its error only roughly, so it is allowed ten standard errors.
func agree(t *testing.T, name string, usual stats.Moments, model sim.Estimate) {
	t.Helper()
	standardErrors := 4.0
	if model.N < 12 {
		standardErrors = 10
	}
	limit := standardErrors * math.Hypot(usual.StdErr(), model.StdDev/math.Sqrt(float64(model.N)))
	if !(math.Abs(usual.Mean()-model.Mean) <= limit) {
		t.Errorf("%s: the usual simulator has the mean %.5g and the model %.5g; want them within %.2g", name, usual.Mean(), model.Mean, limit)
	}
}
