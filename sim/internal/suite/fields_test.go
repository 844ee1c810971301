package suite

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// A holder is a model whose state is a value of any type F. Its Start calls start, if set, on that value.
type holder[F any] struct {
	f     F
	start func(*F)
}

func (h *holder[F]) Start(*sim.Sim) {
	if h.start != nil {
		h.start(&h.f)
	}
}

func (h *holder[F]) Handle(*sim.Sim, sim.Event) {}

func TestEachReplicationStartsFromAFreshCopy(t *testing.T) {
	type fields struct {
		count  int
		nested [][]int
		spare  []int
		byName map[string][]int
		line   sim.Line[string]
		table  *[]int `sim:",shared"`
		seen   sim.Tally
	}
	model := holder[fields]{fields{nested: [][]int{{1}}, spare: make([]int, 0, 4), byName: map[string][]int{"a": {1}}, table: &[]int{100}}, func(f *fields) {
		f.seen.Add(float64(f.count + f.nested[0][0] + f.spare[:1][0] + f.byName["a"][0] + len(f.byName) + f.line.Len() + len(f.line.At(0)) + (*f.table)[0]))
		f.count, f.nested[0][0], f.byName["a"][0], f.byName["b"], f.spare = 9, 9, 9, nil, append(f.spare, 9)
		f.line.Pop()
		f.line.Push("longer")
	}}
	model.f.line.Push("one")
	r := simtest.Run(t, model, sim.Options{Replications: 3, Workers: 1})
	if got := simtest.Metric(t, r, "f.seen").Values; !slices.Equal(got, []float64{107, 107, 107}) || model.f.nested[0][0] != 1 {
		t.Errorf("the replications saw %v, and the model has %v", got, model.f.nested)
	}
}

func TestATypeDefinedFromHistogramReportsItsTally(t *testing.T) {
	type waits sim.Histogram
	r := simtest.Run(t, holder[waits]{start: func(w *waits) { (*sim.Histogram)(w).Add(3) }}, sim.Options{Replications: 2})
	if got := simtest.Metric(t, r, "f.tally").Mean; got != 3 || len(r.Metrics) != 1 {
		t.Errorf("got the metrics %v, want only f.tally with the mean 3", r.Metrics)
	}
}

func TestAScalarModelMayPointToItsOwnFields(t *testing.T) {
	type station struct {
		next   *station
		dice   random.Stream
		visits sim.Counter
	}
	type fields struct {
		ring  [2]station
		extra []*station
		own   []sim.Tally `sim:"-"`
		line  sim.Line[int]
	}
	model := holder[fields]{start: func(f *fields) {
		f.ring[0].next, f.ring[1].next = &f.ring[1], &f.ring[0]
		f.extra, f.own = append(f.extra, &station{dice: random.NewStream(1, 2, 3), next: &f.ring[0]}), make([]sim.Tally, 1)
		f.extra[0].next.next.visits.Inc()
		f.line = sim.Line[int]{}
	}}
	if r := simtest.Run(t, model, sim.Options{Replications: 2}); len(r.Metrics) != 2 || simtest.Metric(t, r, "f.ring[1].visits").Mean != 1 {
		t.Errorf("got\n%v", r)
	}
}

type Embedded struct{ Inner sim.Counter }

func TestNamesOfMetricsAndStreams(t *testing.T) {
	type fields struct {
		Embedded
		Renamed sim.Tally           `sim:"other,max"`
		Quiet   struct{ sim.Level } `sim:"-"`
		grid    [][1]sim.Histogram  `sim:",p99.9"`
		dice    random.Stream
		twins   [2]random.Stream `sim:"coins"`
	}
	var got []uint64
	r := simtest.Run(t, holder[fields]{fields{grid: make([][1]sim.Histogram, 2)}, func(f *fields) {
		got = append(got, f.dice.Uint64(), f.twins[1].Uint64())
	}}, sim.Options{Replications: 2, Workers: 1, Seed: 5})
	var names []string
	for _, m := range r.Metrics {
		names = append(names, m.Name)
	}
	if want := []string{"f.Inner", "f.other", "f.other.max", "f.grid[0][0]", "f.grid[0][0].p99.9", "f.grid[1][0]", "f.grid[1][0].p99.9"}; !slices.Equal(names, want) {
		t.Errorf("the metrics are %q, want %q", names, want)
	}
	// A stream's number is the FNV-1a hash of its name. No release may change that.
	dice, coin := random.NewStream(5, 1, 0xffa99cd6e8d3ac06), random.NewStream(5, 1, 0x38e334d26cb9800c)
	if want := []uint64{dice.Uint64(), coin.Uint64()}; !slices.Equal(got[2:], want) {
		t.Errorf("replication 1 drew %x, want %x", got[2:], want)
	}
}

// wantModelRejected fails unless running a holder of f and start gives an error that contains all the parts.
func wantModelRejected[F any](t *testing.T, f F, start func(*F), parts ...string) {
	t.Helper()
	_, err := sim.Run(t.Context(), holder[F]{f, start}, sim.Options{})
	wantError(t, err, parts...)
}

type (
	byValue           struct{ n int }       // its Start has a value receiver
	wrongFinishMethod struct{ holder[int] } // its Finish has the wrong signature
)

func (byValue) Start(*sim.Sim)              {}
func (*byValue) Handle(*sim.Sim, sim.Event) {}
func (*wrongFinishMethod) Finish()          {}

func TestBadModels(t *testing.T) {
	type loop []loop
	endless := make(loop, 1)
	endless[0] = endless
	wantModelRejected(t, endless, nil, "nests over 100 deep")
	wantModelRejected(t, []struct{ p *int }{{}, {new(int)}}, nil, ".f[1].p is a *int", `sim:",shared"`)
	wantModelRejected(t, map[string]chan int{"a": make(chan int)}, nil, ".f[a] is a chan int")
	wantModelRejected(t, [2]random.Stream{}, func(f *[2]random.Stream) { f[1] = random.Stream{} }, "at zero")
	wantModelRejected(t, nil, func(f *map[int][]*random.Stream) { *f = map[int][]*random.Stream{1: {nil, {}}} }, "at zero")
	wantModelRejected(t, nil, func(f *rand.Source) { *f = new(random.Stream) }, "at zero")
	wantModelRejected(t, struct {
		p *sim.Tally `sim:",shared"`
	}{new(sim.Tally)}, nil, "f.p is shared, but has streams or statistics")
	wantModelRejected(t, struct {
		a, b random.Stream `sim:"x"`
	}{}, nil, "f.x is the name of two")
	wantModelRejected(t, struct {
		a sim.Tally `sim:",p50"`
	}{}, nil, `f.a has the tag option "p50"; use count, max, min, sd, sum`)
	wantModelRejected(t, struct {
		a sim.Histogram `sim:",p101"`
	}{}, nil, "or p0 to p100")
	wantModelRejected(t, struct {
		a []int `sim:",max"`
	}{}, nil, "no statistic")
	wantModelRejected(t, []random.Stream(nil), func(f *[]random.Stream) { *f = make([]random.Stream, 1) }, "replaced its slice f")
	wantModelRejected(t, make([]sim.Tally, 1, 2), func(f *[]sim.Tally) { *f = append(*f, sim.Tally{}) }, "replaced its slice f")

	_, err := sim.Run(t.Context(), script{start: ticks(0, nil).start, handle: func(m *script, _ *sim.Sim, _ sim.Event) { m.dice = random.Stream{} }}, sim.Options{})
	wantError(t, err, "the stream dice has been set to zero")
	unseeded := holder[*random.Stream]{start: func(f **random.Stream) { *f = new(random.Stream) }}
	_, err = sim.Compare(t.Context(), []sim.Scenario[holder[*random.Stream]]{{Name: "a"}, {Name: "b", Model: unseeded}}, sim.Options{Workers: 1})
	wantError(t, err, `replication 0 of scenario "b"`, "at zero")
	_, err = sim.Run(t.Context(), byValue{n: 1}, sim.Options{})
	wantError(t, err, "pointer receivers")
	_, err = sim.Run(t.Context(), wrongFinishMethod{}, sim.Options{})
	wantError(t, err, "Finish(*sim.Sim)")
}
