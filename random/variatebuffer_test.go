package random

import (
	"maps"
	"math"
	"slices"
	"testing"
	"unsafe"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/internal/kernel/variates"
)

// A bufferedStream takes variates from a variate buffer, as one lane of a kernel does.
type bufferedStream struct {
	variates.Request
	set variates.Set
}

func (b *bufferedStream) cursor() *uint64 { return &b.Stream[variates.StreamWords-1] }

//go:nocheckptr
func (b *bufferedStream) peek() int64 {
	return *(*int64)(unsafe.Add(nil, 8*(variates.Origin()+int64(*b.cursor()))))
}

func (r recipe) words() variates.Recipe {
	bits := math.Float64bits
	return variates.Recipe{uint64(r.kind), uint64(r.extraDraws), bits(r.a), bits(r.b), bits(r.c), bits(r.d), uint64(uintptr(unsafe.Pointer(r.table)) / 8)}
}

// A bufferCase is a recipe, and a function that draws the same variate without a buffer.
type bufferCase struct {
	recipe
	direct func(*Stream) float64
}

func bufferCases() map[string]bufferCase {
	cases := map[string]bufferCase{
		"a logarithm":     {logProductRecipe(1), (*Stream).logUniform},
		"a long product":  {logProductRecipe(40), func(s *Stream) float64 { return s.logOfProduct(1, 0, 40) }},
		"standard normal": {recipe{kind: normalKind, coeffs: coeffs{b: 1}}, (*Stream).standardNormal},
		"given Weibull":   {methodRecipe(weibullKind, 0.7, 3), func(s *Stream) float64 { return s.Weibull(0.7, 3) }},
		"given Pareto":    {methodRecipe(paretoKind, 2.5, 3), func(s *Stream) float64 { return s.Pareto(2.5, 3) }},
		"given Lognormal": {methodRecipe(lognormalKind, 5, 2), func(s *Stream) float64 { return s.Lognormal(5, 2) }},
		"given Gamma":     {methodRecipe(gammaKind, 0.4, 2), func(s *Stream) float64 { return s.Gamma(0.4, 2) }},
		"given H2":        {methodRecipe(h2Kind, 2, 0), func(s *Stream) float64 { return s.H2(2, 0) }},
		"given Poisson":   {methodRecipe(smallPoissonKind, 90, 0), func(s *Stream) float64 { return float64(s.Poisson(90)) }},
	}
	for _, d := range []Distribution{
		Constant(2), Uniform(1, 3), Triangular(1, 2, 5), Exponential(2), ShiftedExponential(1, 2), Erlang(3, 2), Erlang(16, 2), Erlang(17, 2),
		H2(2, 3), Normal(1, 2), Lognormal(3, 0), Weibull(1e-300, 2), Pareto(2, 3), Gamma(3, 2), Bernoulli(0.3), Poisson(4),
		Discrete([]float64{1, 2, 3}, []float64{1, 2, 1}), Empirical([]float64{1, 4, 9}),
	} {
		cases[d.String()] = bufferCase{recipe{d.kind, d.extraDraws, d.coeffs, d.table}, func(s *Stream) float64 { return s.Draw(d) }}
	}
	return cases
}

// Lane 0 refills its buffer by itself, and the other lanes share a batch. Each lane's set of buffers is reused
// for several replications of different lengths, because those decide the lengths of its blocks. The batch and
// the sets are also reused from one recipe to the next, as they are between scenarios.
func TestBufferedVariatesEqualDirectOnes(t *testing.T) {
	if !layout.Unifiable {
		t.Skip("this machine has no kernels")
	}
	cases := bufferCases()
	for _, isa := range cpufeat.Available() {
		var batch variates.Batch
		lanes := make([]bufferedStream, 11)
		for _, name := range slices.Sorted(maps.Keys(cases)) {
			c := cases[name]
			for replication, count := range []int{5 * variates.MaxBlock, 5, 0, 300, 21, 1} {
				var direct []Stream
				for i := range lanes {
					direct = append(direct, NewStream(1, uint64(replication), uint64(i)))
					if i == 1 {
						direct[i] = direct[i].Antithetic()
					}
					lanes[i].set.ISA, lanes[i].Request = layout.ISA(isa), variates.Request{Stream: *(*variates.Stream)(unsafe.Pointer(&direct[i])), Recipe: c.words()}
				}
				for range count {
					refill(lanes, &batch)
					for i := range lanes {
						if got, want := uint64(lanes[i].peek()), math.Float64bits(c.direct(&direct[i])); got != want {
							t.Fatalf("%s on %v: got %x, want %x", name, isa, got, want)
						}
						*lanes[i].cursor()++
					}
				}
				for i := range lanes {
					l := &lanes[i]
					l.set.Restore(&l.Stream)
					if *(*Stream)(unsafe.Pointer(&l.Stream)) != direct[i] {
						t.Fatalf("%s on %v: after %d variates the stream is not restored", name, isa, count)
					}
					l.set.Close()
				}
			}
		}
	}
}

func refill(lanes []bufferedStream, batch *variates.Batch) {
	for i := range lanes {
		switch l := &lanes[i]; {
		case l.peek() != variates.End:
		case i == 0 || l.set.ISA == layout.PureGo:
			*l.cursor() = uint64(l.set.Refill(&l.Request))
		default:
			*l.cursor() = uint64(batch.Refill(&l.set, &l.Request))
		}
	}
	batch.Flush()
}
