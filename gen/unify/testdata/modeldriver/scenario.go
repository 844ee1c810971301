package modeldriver

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
)

// A scenario fills a model's fields with random values. Unless mayFail is set, they stay within the
// bounds that the generator of random models requires.
type scenario struct {
	seed, number uint64
	differing    int // the percentage of values that are not those of scenario 0
	mayFail      bool
}

// source returns the generator for the field with the given path. It depends only on that path, and
// not on the fields before it, so that two scenarios can differ in a single field.
func (s scenario) source(path string) *rand.Rand {
	if own := rand.New(rand.NewPCG(hash(path)+s.number, s.seed)); own.IntN(100) < s.differing && s.number > 0 {
		return own
	}
	return rand.New(rand.NewPCG(hash(path), s.seed))
}

func (s scenario) fill(v reflect.Value, path string) {
	r := s.source(path)
	invalid := s.mayFail && r.IntN(12) == 0
	switch {
	case path == ".riskMask":
		if s.mayFail {
			v.SetInt(pick[int64](r, 7, 127, 1023))
		}
	case v.CanInt():
		v.SetInt(r.Int64N(12) - 2)
	case v.CanUint():
		v.SetUint(r.Uint64N(10))
	case v.CanFloat() && invalid:
		v.SetFloat(-1)
	case v.CanFloat():
		v.SetFloat(pick(r, 0.1, 0.25, 0.5, 0.7, 1, 1, 2, 4))
	case v.Kind() == reflect.Bool:
		v.SetBool(r.IntN(2) == 0)
	case v.Type() == reflect.TypeFor[random.Distribution]():
		v.Set(reflect.ValueOf(pick(r, distributions...)))
	case v.Kind() == reflect.Slice:
		length := pick(r, 1, 2, 3, 4, 5, 9)
		v.Set(reflect.MakeSlice(v.Type(), length, length))
		fallthrough
	case v.Kind() == reflect.Array:
		for i := range v.Len() {
			s.fill(v.Index(i), fmt.Sprint(path, "[", i, "]"))
		}
	case strings.HasPrefix(v.Type().PkgPath(), "scratch/"):
		for field, value := range v.Fields() {
			s.fill(reflect.NewAt(field.Type, value.Addr().UnsafePointer()).Elem(), path+"."+field.Name)
		}
	case v.Type().PkgPath() == reflect.TypeFor[process.Model]().PkgPath():
		fillShared(v, r, invalid)
	default: // a stream, a line, a statistic or a resource
		if servers := v.FieldByName("Servers"); servers.IsValid() && !invalid {
			servers.SetInt(1 + r.Int64N(3))
		}
	}
}

// fillShared sets the exported fields of a value of package process.
func fillShared(v reflect.Value, r *rand.Rand, invalid bool) {
	size := r.IntN(4)
	if invalid && r.IntN(3) == 0 { // a model has many such values, and its other failures need a turn too
		size = -1
	}
	switch x := v.Addr().Interface().(type) {
	case *process.Resource:
		x.Capacity, x.MaxCapacity, x.Preemptive = cmp.Or(size, 1), 3, r.IntN(3) > 0
	case *process.Container:
		x.Capacity = 2 * float64(size)
	case *process.SharedServer:
		x.Servers = size
	default:
		if capacity := v.FieldByName("Capacity"); capacity.IsValid() { // a store
			capacity.SetInt(int64(size))
		}
	}
}

// distributions has every kind, and some with other parameters too.
var distributions = []random.Distribution{
	random.Bernoulli(0.6),
	random.Constant(0.5),
	random.Discrete([]float64{0, 0.5, 2}, []float64{1, 3, 2}),
	random.Discrete([]float64{1, 0.25}, []float64{1, 1}),
	random.Empirical([]float64{0.1, 0.4, 0.5, 1, 3}),
	random.Erlang(3, 1),
	random.Erlang(18, 0.5),
	random.Exponential(0.5),
	random.Exponential(2),
	random.Gamma(0.5, 1),
	random.Gamma(3, 0.25),
	random.H2(1, 2),
	random.Lognormal(1, 0.5),
	random.Normal(1, 1),
	random.Pareto(2.5, 0.5),
	random.Poisson(1.5),
	random.Poisson(45),
	random.ShiftedExponential(0.25, 1),
	random.Triangular(0, 0.5, 2),
	random.Uniform(0, 1),
	random.Weibull(1.5, 1),
}
