package prelude_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/prelude"
)

func Example() {
	fmt.Println(prelude.Remainder(7, 2), prelude.Len64(1000))
	// Output: -1 10
}

// floats returns edge values and random ones, in both signs.
func floats(random int) []float64 {
	all := []float64{math.NaN()}
	for _, x := range []float64{
		0, 0x3p-1074, 0x1p-1023, 0x1p-1022, 0x1p-1021, 0.1, 0.5, 1, 1.5, 2, 2.5, 3, 6,
		0x1p51, 0x1p52, 0x1p53, 0x1p1022, 0x1p1023, 0x3p1022, math.Inf(1),
	} {
		all = append(all, math.Nextafter(x, 0), x, math.Nextafter(x, math.Inf(1)))
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range random {
		all = append(all,
			math.Float64frombits(r.Uint64()),
			math.Float64frombits(r.Uint64()>>(12+r.IntN(52))),
			math.Ldexp(r.Float64(), r.IntN(60)),
			float64(r.IntN(100))/4)
	}
	for _, x := range all {
		all = append(all, -x)
	}
	return all
}

// same compares x and y bit for bit, except that all NaNs are equal.
func same(x, y float64) bool {
	return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
}

func TestFunctionsOfOneFloat(t *testing.T) {
	for _, x := range floats(2000) {
		integer, fractional := prelude.Modf(x)
		wantInteger, wantFractional := math.Modf(x)
		frac, exp := prelude.Frexp(x)
		wantFrac, wantExp := math.Frexp(x)
		for name, right := range map[string]bool{
			"Abs":     same(prelude.Abs(x), math.Abs(x)),
			"Frexp":   same(frac, wantFrac) && exp == wantExp,
			"Ilogb":   prelude.Ilogb(x) == math.Ilogb(x),
			"IsNaN":   prelude.IsNaN(x) == math.IsNaN(x),
			"Logb":    same(prelude.Logb(x), math.Logb(x)),
			"Modf":    same(integer, wantInteger) && same(fractional, wantFractional),
			"Round":   same(prelude.Round(x), math.Round(x)),
			"Signbit": prelude.Signbit(x) == math.Signbit(x),
		} {
			if !right {
				t.Fatalf("%s(%x) differs from package math", name, x)
			}
		}
	}
}

func TestFunctionsOfTwoFloats(t *testing.T) {
	values := floats(10)
	for name, f := range map[string]struct{ got, want func(x, y float64) float64 }{
		"Copysign":  {prelude.Copysign, math.Copysign},
		"Dim":       {prelude.Dim, math.Dim},
		"Max":       {prelude.Max, math.Max},
		"Min":       {prelude.Min, math.Min},
		"Mod":       {prelude.Mod, math.Mod},
		"Nextafter": {prelude.Nextafter, math.Nextafter},
		"Remainder": {prelude.Remainder, math.Remainder},
	} {
		for _, x := range values {
			for _, y := range values {
				if got, want := f.got(x, y), f.want(x, y); !same(got, want) {
					t.Fatalf("%s(%x, %x) = %x, want %x", name, x, y, got, want)
				}
			}
		}
	}
}

func TestFunctionsOfAnInt(t *testing.T) {
	ints := []int{math.MinInt, math.MinInt + 1000, math.MinInt32, math.MaxInt32, math.MaxInt - 1000, math.MaxInt}
	for n := -2200; n <= 2200; n++ {
		ints = append(ints, n)
	}
	values := floats(10)
	for _, n := range ints {
		if got, want := prelude.Inf(n), math.Inf(n); got != want {
			t.Fatalf("Inf(%d) = %v, want %v", n, got, want)
		}
		for _, x := range values {
			if got, want := prelude.IsInf(x, n), math.IsInf(x, n); got != want {
				t.Fatalf("IsInf(%x, %d) = %v, want %v", x, n, got, want)
			}
			if got, want := prelude.Ldexp(x, n), math.Ldexp(x, n); !same(got, want) {
				t.Fatalf("Ldexp(%x, %d) = %x, want %x", x, n, got, want)
			}
		}
	}
}

func TestNaN(t *testing.T) {
	if got := prelude.NaN(); !math.IsNaN(got) {
		t.Errorf("NaN() = %v", got)
	}
}
