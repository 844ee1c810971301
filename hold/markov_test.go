package hold_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/calendar"
	"github.com/lockstep/lockstep/heap"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/unified"
)

type event struct {
	time float64
	id   uint32
}

// A referenceLane is one lane of the Markov hold model, written as in the paper's Figure 2.
type referenceLane struct {
	hold.MarkovConfig
	stream    random.Stream
	events    []event
	inserting bool
	clock     float64
	inserted  uint32
	sum       uint64
}

func (d *referenceLane) delete() {
	d.clock, d.sum = d.events[0].time, checksum.Event(d.sum, d.events[0].time, d.events[0].id)
	d.events, d.inserting = d.events[1:], false
}

// step takes one step of the chain c, which is a burst of at most maxOperations operations.
// It returns how many it did.
func (d *referenceLane) step(c hold.Chain, burst, maxOperations int) int {
	u, count := d.stream.Uniform(0, 1), 1
	if burst > 1 {
		count = min(maxOperations, 1+int(d.stream.Uniform(0, math.Nextafter(float64(burst), 0))))
	}
	if len(d.events) > 0 && (d.inserting && u >= c.Beta || !d.inserting && u < c.Alpha) {
		count = min(count, len(d.events))
		for range count {
			d.delete()
		}
		return count
	}
	dist := cmp.Or(d.AfterDelete, hold.Erlang4)
	if d.inserting {
		dist = cmp.Or(d.AfterInsert, hold.H2)
	}
	time := d.clock + float64(2*increment(&d.stream, dist))
	for range count {
		later := sort.Search(len(d.events), func(i int) bool { return d.events[i].time > time })
		d.inserted++
		d.events, d.inserting = slices.Insert(d.events, later, event{time, d.inserted}), true
	}
	return count
}

type outcome struct {
	checksum uint64
	executed int64
	retired  string
}

func referenceMarkov(c hold.MarkovConfig, width, operations int) (o outcome) {
	retired, filling := lanes.NewMask(width), hold.Chain{Alpha: 0.4, Beta: 0.6}
	if c.Direct {
		filling = hold.Chain{Beta: 1}
	}
	for lane := range width {
		d := referenceLane{MarkovConfig: c, stream: random.NewStream(c.Seed, uint64(lane), 0)}
		for len(d.events) < c.Size {
			d.step(filling, 1, 1)
		}
		d.delete()
		done := 1
		for done < operations && len(d.events) > 0 {
			done += d.step(c.Chain, c.Burst, operations-done)
		}
		if len(d.events) == 0 {
			retired.Set(lane)
		}
		o.checksum, o.executed = checksum.Lane(o.checksum, d.sum), o.executed+int64(done)
	}
	o.retired = retired.String()
	return o
}

func runMarkov(t *testing.T, q unified.Queue, c hold.MarkovConfig, operations int) outcome {
	t.Helper()
	m, err := hold.NewMarkov(q, c)
	testkit.Must(t, err)
	testkit.Must(t, m.Run(7))
	testkit.Must(t, m.Run(operations-7))
	return outcome{m.Checksum(), m.Executed(), m.Retired().String()}
}

// The checksums are the same on every machine, and in every release.
func TestMarkovOnEveryQueueAndISA(t *testing.T) {
	const operations = 300
	for _, c := range []struct {
		hold.MarkovConfig
		width int
		want  uint64
	}{
		{hold.MarkovConfig{Chain: hold.FavorNeither.Chain(), Size: 20, Seed: 1}, 70, 0x69dfd6af8e871895},
		{hold.MarkovConfig{Chain: hold.FavorInsertion.Chain(), Size: 40, Burst: 30, Seed: 2}, 13, 0x198cf8714a986087},
		{hold.MarkovConfig{Chain: hold.PositiveCorrelation.Chain(), Size: 50, Direct: true, AfterDelete: hold.Constant, AfterInsert: hold.Bimodal}, 9, 0x8291fda43d805a7a},
	} {
		want := referenceMarkov(c.MarkovConfig, c.width, operations)
		if want.checksum != c.want || !strings.Contains(want.retired, "01") {
			t.Errorf("%+v: the scalar model's checksum is %#x, and it retires %s", c, want.checksum, want.retired)
		}
		testkit.EachISA(t, func(t *testing.T) {
			for _, name := range append(calendar.Names(), calendar.Auto) {
				q, err := calendar.New(name, c.width, 0)
				testkit.Must(t, err)
				if got := runMarkov(t, q, c.MarkovConfig, operations); got != want {
					t.Errorf("%s, %+v: got %v, want %v", name, c, got, want)
				}
			}
		})
	}
}

func TestMarkovAtTheEdges(t *testing.T) {
	testkit.EachISA(t, func(t *testing.T) {
		for _, width := range []int{1, 5, 64, 131} {
			q, err := heap.New(width, 0) // each model finds the last one's events in it
			testkit.Must(t, err)
			for _, chain := range []hold.Chain{{}, {Alpha: 1}, {Beta: 1}, {Alpha: 1, Beta: 1}, {Alpha: 0.7, Beta: 0.2}} {
				for _, size := range []int{1, 2, 9} {
					c := hold.MarkovConfig{Chain: chain, Size: size, Burst: width % 4, Seed: 3}
					if got, want := runMarkov(t, q, c, 40), referenceMarkov(c, width, 40); got != want {
						t.Errorf("%d lanes, %+v: got %v, want %v", width, c, got, want)
					}
				}
			}
		}
	})
}

// A spy wraps a queue. It counts the transitions between kinds of operation, and collects the
// increments. Both are indexed first by the kind of the previous operation.
type spy struct {
	unified.Queue
	last        []int // 0 for a deletion, 1 for an insertion
	clock       []float64
	transitions [2][2]float64
	increments  [2][]float64
}

func (s *spy) DeleteMin(active, found lanes.Mask, time []float64, id []uint32) bool {
	result := s.Queue.DeleteMin(active, found, time, id)
	for lane := range found.Active() {
		s.transitions[s.last[lane]][0]++
		s.last[lane], s.clock[lane] = 0, time[lane]
	}
	return result
}

func (s *spy) Insert(active lanes.Mask, time []float64, id []uint32) error {
	for lane := range active.Active() {
		before := s.last[lane]
		s.transitions[before][1]++
		s.last[lane], s.increments[before] = 1, append(s.increments[before], time[lane]-s.clock[lane])
	}
	return s.Queue.Insert(active, time, id)
}

// spyOn runs a model, and returns what a spy has seen during the filling and after it.
func spyOn(t *testing.T, c hold.MarkovConfig, operations int) (filling, running spy) {
	const width = 32
	q, err := heap.New(width, 0)
	testkit.Must(t, err)
	s := &spy{Queue: q, last: make([]int, width), clock: make([]float64, width)}
	m, err := hold.NewMarkov(s, c)
	testkit.Must(t, err)
	for lane := range width {
		if q.Len(lane) != c.Size {
			t.Errorf("lane %d starts with %d events, want %d", lane, q.Len(lane), c.Size)
		}
	}
	filling, *s = *s, spy{Queue: q, last: s.last, clock: s.clock}
	testkit.Must(t, m.Run(operations))
	return filling, *s
}

// chain estimates the chain from the transitions.
func (s *spy) chain() hold.Chain {
	return hold.Chain{Alpha: s.transitions[0][0] / (s.transitions[0][0] + s.transitions[0][1]), Beta: s.transitions[1][1] / (s.transitions[1][0] + s.transitions[1][1])}
}

func checkNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func checkMoments(t *testing.T, what string, sample []float64, mean, deviation float64) {
	t.Helper()
	var sum, squares float64
	for _, x := range sample {
		sum, squares = sum+x, squares+(x-mean)*(x-mean)
	}
	n := float64(len(sample))
	checkNear(t, "the mean "+what, sum/n, mean, 4*deviation/math.Sqrt(n))
	checkNear(t, "the deviation "+what, math.Sqrt(squares/n), deviation, deviation/20)
}

func TestMarkovHasThePapersDistributions(t *testing.T) {
	filling, running := spyOn(t, hold.MarkovConfig{Chain: hold.Chain{Alpha: 0.3, Beta: 0.45}, Size: 200}, 3000)
	checkNear(t, "the filling's alpha", filling.chain().Alpha, 0.4, 0.02)
	checkNear(t, "the filling's beta", filling.chain().Beta, 0.6, 0.02)
	checkNear(t, "alpha", running.chain().Alpha, 0.3, 0.01)
	checkNear(t, "beta", running.chain().Beta, 0.45, 0.01)
	checkMoments(t, "after a deletion", running.increments[0], 2, 1)
	checkMoments(t, "after an insertion", running.increments[1], 2, 4)
}

func TestClassicIncrements(t *testing.T) {
	for dist, variance := range map[hold.Dist]float64{
		hold.Uniform: 1.0 / 3, hold.Biased: 1.0 / 300, hold.Bimodal: (900 + 1.0/12) * 4 / 441, hold.Triangular: 1.0 / 8, hold.Constant: 0,
	} {
		filling, _ := spyOn(t, hold.MarkovConfig{Size: 500, Direct: true, AfterInsert: dist}, 0)
		checkMoments(t, "of "+dist.String(), filling.increments[1], 2, 2*math.Sqrt(variance))
		if parsed, err := hold.ParseDist(strings.ToUpper(dist.String())); parsed != dist {
			t.Errorf("%v reads back as %v: %v", dist, parsed, err)
		}
	}
}

func TestBursts(t *testing.T) {
	// With alternating bursts of 1 to 9, which average 5, one operation in five ends a run.
	_, s := spyOn(t, hold.MarkovConfig{Size: 300, Burst: 9}, 2000)
	checkNear(t, "alpha", s.chain().Alpha, 0.8, 0.01)
	checkNear(t, "beta", s.chain().Beta, 0.8, 0.01)
	slices.Sort(s.increments[0])
	for _, later := range s.increments[1] {
		if _, tied := slices.BinarySearch(s.increments[0], later); !tied {
			t.Fatalf("the increment %v is not that of a burst's first insertion", later)
		}
	}
}

func TestSweep(t *testing.T) {
	for _, lean := range []float64{-1, 0, 0.3, 1} {
		for i, c := range hold.Sweep(12, lean) {
			rho := -0.99 + 0.18*float64(i)
			checkNear(t, fmt.Sprint("the correlation of ", c), c.Correlation(), rho, 1e-12)
			checkNear(t, fmt.Sprint("the lean of ", c), c.Beta-c.Alpha, lean*(1-math.Abs(rho)), 1e-12)
			if min(c.Alpha, c.Beta) < 0 || max(c.Alpha, c.Beta) > 1 {
				t.Errorf("%v has no probabilities", c)
			}
		}
	}
	testkit.Panics(t, "use 2 or more", func() { hold.Sweep(1, 0) })
	testkit.Panics(t, "a lean of NaN", func() { hold.Sweep(2, math.NaN()) })
	testkit.Panics(t, "the Input is 6; use 1 to 5", func() { hold.Input(6).Chain() })
}

func TestStress(t *testing.T) {
	q, err := heap.New(5, 0)
	testkit.Must(t, err)
	for drift, length := range map[hold.Drift][2]int{hold.Growth: {128, 128}, hold.Shrink: {0, 0}, hold.Random: {30, 98}} {
		p, err := hold.Stress(q, drift, 64, 1)
		testkit.Must(t, err)
		if !(p.Efficiency() > 1) || math.IsInf(p.Efficiency(), 0) {
			t.Errorf("%v: got %+v", drift, p)
		}
		for lane := range q.Lanes() {
			if n := q.Len(lane); n < length[0] || n > length[1] {
				t.Errorf("%v leaves %d events, want %d to %d", drift, n, length[0], length[1])
			}
		}
	}
	checkNear(t, "the efficiency", hold.Phases{NsPerOp: [2]float64{10, 30}}.Efficiency(), 4, 0)
}

func TestMarkovErrors(t *testing.T) {
	q, err := heap.New(3, 1)
	testkit.Must(t, err)
	for want, c := range map[string]hold.MarkovConfig{
		"Alpha is -0.1; use a probability from 0 to 1": {Chain: hold.Chain{Alpha: -0.1}, Size: 1},
		"Alpha is NaN":           {Chain: hold.Chain{Alpha: math.NaN()}, Size: 1},
		"Beta is 1.5":            {Chain: hold.Chain{Beta: 1.5}, Size: 1},
		"Size is 0":              {},
		"AfterDelete is Dist(9)": {Size: 1, AfterDelete: 9},
		"AfterInsert is Dist(9)": {Size: 1, AfterInsert: 9},
		"Burst is -1":            {Size: 1, Burst: -1},
	} {
		_, err := hold.NewMarkov(q, c)
		wantError(t, err, want)
	}
	_, err = hold.Stress(q, 3, 8, 1)
	wantError(t, err, "Drift(3); use Growth, Shrink or Random")
	_, err = hold.Stress(q, hold.Growth, 1, 1)
	wantError(t, err, "size is 1")

	m, err := hold.NewMarkov(q, hold.MarkovConfig{Size: 5})
	testkit.Must(t, err)
	wantError(t, m.Run(-1), "operations is -1")
	q.Reset(lanes.All(3))
	wantError(t, m.Run(1), "lost its events")
}
