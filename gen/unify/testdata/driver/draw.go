package driver

import (
	"math"
	"math/rand/v2"
	"reflect"

	"github.com/lockstep/lockstep/random"
)

// An inputSource draws random inputs. It favours small numbers, which make equalities hold and keep
// indexes in range, and edge values, on which an instruction and Go are most likely to disagree.
type inputSource struct{ *rand.Rand }

// maxDepth limits the depth of the lists and trees that are drawn for a recursive type.
const maxDepth = 4

var edgeFloats = []float64{
	0, math.Copysign(0, -1), math.NaN(), math.Inf(1), math.Inf(-1),
	math.MaxFloat64, -math.MaxFloat64, math.SmallestNonzeroFloat64, -math.SmallestNonzeroFloat64, 0x1p-1022,
	0.49999999999999994, -0.5, 1 - 0x1p-53, 0x1p52 - 0.5, 0x1p52 + 1, 0x1p53, 0x1p31, -0x1p31, 0x1p32, 0x1p63, -0x1p63, 0x1p64,
}

// column returns a slice of random values of type t. Sometimes they are all equal, so that
// whole vectors take the same branch.
func (s inputSource) column(t reflect.Type, length int) reflect.Value {
	values := reflect.MakeSlice(reflect.SliceOf(t), length, length)
	alike := s.IntN(8) == 0
	for i := range length {
		if alike && i > 0 {
			values.Index(i).Set(clone(values.Index(0)))
		} else {
			s.fill(values.Index(i), 0)
		}
	}
	return values
}

func (s inputSource) fill(v reflect.Value, depth int) {
	switch {
	case v.CanInt():
		v.SetInt(int64(s.word(v.Type().Bits())))
	case v.CanUint():
		v.SetUint(s.word(v.Type().Bits()))
	case v.CanFloat():
		v.SetFloat(s.float())
	case v.Kind() == reflect.Bool:
		v.SetBool(s.IntN(2) == 0)
	case v.Kind() == reflect.String:
		v.SetString(string(rune('a' + s.IntN(26))))
	case v.Type() == reflect.TypeFor[random.Stream]():
		v.Set(reflect.ValueOf(random.NewStream(s.Uint64(), 0, 0)))
	case isReference(v):
		if depth == maxDepth || s.IntN(16) == 0 {
			return
		}
		s.allocate(v)
		depth++
		fallthrough
	default:
		for i := range parts(v) {
			s.fill(part(v, i), depth)
		}
	}
}

// allocate makes the pointer or slice v refer to new memory. A slice gets no spare capacity, since
// unified code reslices only up to the length.
func (s inputSource) allocate(v reflect.Value) {
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		return
	}
	length := 1 + s.IntN(6)
	if s.IntN(16) == 0 {
		length = s.IntN(20)
	}
	v.Set(reflect.MakeSlice(v.Type(), length, length))
}

// word returns a random integer for a type of the given number of bits. The caller truncates it.
func (s inputSource) word(bits int) uint64 {
	nearZero := s.Uint64N(3) - 1
	switch s.IntN(10) {
	case 0, 1, 2:
		return s.Uint64N(6)
	case 3:
		return s.Uint64N(80) - 8
	case 4:
		return nearZero
	case 5:
		return 1<<(bits-1) + nearZero
	case 6:
		return 1<<s.IntN(bits) + nearZero
	case 7:
		return uint64(int64(s.Uint64()) >> s.IntN(64))
	default:
		return s.Uint64()
	}
}

func (s inputSource) float() float64 {
	switch s.IntN(10) {
	case 0, 1, 2:
		return float64(s.IntN(21)-8) / 2
	case 3, 4:
		return edgeFloats[s.IntN(len(edgeFloats))]
	case 5:
		return math.Float64frombits(s.Uint64())
	case 6:
		return math.Ldexp(float64(s.Float64())-0.5, s.IntN(70))
	default:
		return float64(12*s.Float64()) - 4 // not fused, so that every CPU gets the same inputs
	}
}
