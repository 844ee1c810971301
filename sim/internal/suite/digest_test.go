package suite

import (
	"math"
	"testing"
	"time"

	"github.com/lockstep/lockstep/internal/testing/simtest"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// An attic model has a field of every kind that a model's digest covers. The digest is the hash
// by which a result file recognizes its model. No metric depends on the fields, so only the digest can
// notice a change. The digest that the test pins also covers the names of this type and its
// fields, so they must stay.
type attic struct {
	open     bool
	sizes    []int
	rate     float64
	service  random.Distribution
	prices   map[string]complex64
	own      map[int]random.Stream
	since    time.Time `sim:",shared"`
	table    *link     `sim:",shared"`
	anything error     `sim:",shared"`
	dice     []random.Stream
	line     sim.Line[uint8]
	seen     sim.Histogram
}

type link struct {
	weights [2]float32
	next    *link
}

func (*attic) Start(*sim.Sim)             {}
func (*attic) Handle(*sim.Sim, sim.Event) {}

// newAttic returns one scenario, whose model has a value in every field and has then been passed to change.
func newAttic(change func(*attic)) []sim.Scenario[attic] {
	a := attic{
		sizes: []int{-1, 2}, rate: math.NaN(), service: random.Exponential(1), prices: map[string]complex64{"a": 1, "b": 2, "c": 3i},
		own: map[int]random.Stream{0: random.NewStream(1, 2, 3)}, since: time.Unix(5, 0).UTC(), table: &link{next: &link{}},
		anything: &time.ParseError{}, dice: make([]random.Stream, 1),
	}
	a.table.next.next = a.table
	a.line.Push(7)
	a.seen.Add(1)
	change(&a)
	return []sim.Scenario[attic]{{Model: a}}
}

func TestTheDigestDependsOnlyOnValues(t *testing.T) {
	o := sim.Options{Replications: 1, Out: newPath(t)}
	simtest.Run(t, newAttic(func(*attic) {})[0].Model, o)
	simtest.Run(t, newAttic(func(a *attic) {
		a.sizes, a.rate, a.dice[0] = append(make([]int, 0, 99), a.sizes...), math.Copysign(a.rate, -1), random.NewStream(4, 5, 6)
		for range 100 {
			a.line.Push(7)
		}
		for range 100 {
			a.line.Pop()
		}
	})[0].Model, o)
	for _, change := range []func(*attic){
		func(a *attic) { a.open = true },
		func(a *attic) { a.sizes = append(a.sizes, 0) },
		func(a *attic) { a.service = random.Exponential(2) },
		func(a *attic) { a.prices["a"], a.prices["b"] = 2, 1 },
		func(a *attic) { a.own[0] = random.NewStream(4, 5, 6) },
		func(a *attic) { a.since = a.since.Add(1) },
		func(a *attic) { a.table.next.weights[1] = 1 },
		func(a *attic) { a.anything = &time.ParseError{Value: "x"} },
		func(a *attic) { a.line.Push(a.line.Pop() + 1) },
		func(a *attic) { a.seen.Add(1) },
	} {
		// Every machine must find this digest. It may change with the fields of sim's types.
		wantFileRejected(t, newAttic(change), o, `its model has the digest "deec94f5a9656bbb…"`)
	}
}

// A signed model has its own Digest method, which covers the field version and not comment.
// testdata/format1.lsr records the names of the type and of its metrics, so they must stay.
type signed struct {
	version, comment string

	gain sim.Histogram `sim:",p50"`
	none sim.Tally     //nolint:unused // it is a metric
}

func (m *signed) Digest() string   { return m.version }
func (m *signed) Start(s *sim.Sim) { s.Schedule(1, 0, 0) }

func (m *signed) Handle(s *sim.Sim, _ sim.Event) {
	for _, x := range []float64{-1, 0, 4, float64(s.Replication())} {
		m.gain.Add(x)
	}
}

// wrongDigestMethod has a method Digest with the wrong signature.
type wrongDigestMethod struct{ steps }

func (*wrongDigestMethod) Digest() []byte { return nil }

func TestAModelMayGiveItsOwnDigest(t *testing.T) {
	o := sim.Options{Replications: 1, Out: newPath(t)}
	simtest.Run(t, signed{version: "v1"}, o)
	simtest.Run(t, signed{version: "v1", comment: "the same"}, o)
	wantFileRejected(t, []sim.Scenario[signed]{{Model: signed{version: "v2"}}}, o, `has the digest "v1", not "v2"`)
	_, err := sim.Run(t.Context(), signed{}, o)
	wantError(t, err, "Digest of suite.signed returns nothing")
	_, err = sim.Run(t.Context(), wrongDigestMethod{}, o)
	wantError(t, err, "make it Digest() string")
}
