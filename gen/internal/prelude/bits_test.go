package prelude_test

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/prelude"
)

type word interface {
	int | uint | uint8 | uint16 | uint32 | uint64
}

// An outcome is what a call returned, or the message of its panic.
type outcome struct {
	first, second uint64
	message       string
}

// A call adapts a function of math/bits to one signature. It ignores the arguments that the function
// does not take, and truncates the others.
type call func(x, y, z uint64) (first, second uint64)

func (c call) try(x, y, z uint64) (o outcome) {
	defer func() {
		if p := recover(); p != nil {
			o.message = strings.TrimPrefix(fmt.Sprint(p), "runtime error: ")
		}
	}()
	o.first, o.second = c(x, y, z)
	return o
}

// A pair is a function of the prelude and the standard function that it replaces.
type pair struct{ got, want call }

func unary[W, R word](got, want func(W) R) pair {
	return pair{
		func(x, _, _ uint64) (uint64, uint64) { return uint64(got(W(x))), 0 },
		func(x, _, _ uint64) (uint64, uint64) { return uint64(want(W(x))), 0 },
	}
}

func rotation[W word](got, want func(W, int) W) pair {
	return pair{
		func(x, k, _ uint64) (uint64, uint64) { return uint64(got(W(x), int(k))), 0 },
		func(x, k, _ uint64) (uint64, uint64) { return uint64(want(W(x), int(k))), 0 },
	}
}

// carrying passes a carry of 0 or 1, as math/bits defines no other.
func carrying[W word](got, want func(W, W, W) (W, W)) pair {
	return pair{
		func(x, y, z uint64) (uint64, uint64) { return widen(got(W(x), W(y), W(z&1))) },
		func(x, y, z uint64) (uint64, uint64) { return widen(want(W(x), W(y), W(z&1))) },
	}
}

func product[W word](got, want func(W, W) (W, W)) pair {
	return pair{
		func(x, y, _ uint64) (uint64, uint64) { return widen(got(W(x), W(y))) },
		func(x, y, _ uint64) (uint64, uint64) { return widen(want(W(x), W(y))) },
	}
}

func division[W word](got, want func(W, W, W) (W, W)) pair {
	return pair{
		func(x, y, z uint64) (uint64, uint64) { return widen(got(W(x), W(y), W(z))) },
		func(x, y, z uint64) (uint64, uint64) { return widen(want(W(x), W(y), W(z))) },
	}
}

func remainder[W word](got, want func(W, W, W) W) pair {
	return pair{
		func(x, y, z uint64) (uint64, uint64) { return uint64(got(W(x), W(y), W(z))), 0 },
		func(x, y, z uint64) (uint64, uint64) { return uint64(want(W(x), W(y), W(z))), 0 },
	}
}

func widen[W word](a, b W) (uint64, uint64) { return uint64(a), uint64(b) }

var pairs = map[string]pair{
	"LeadingZeros":   unary(prelude.LeadingZeros, bits.LeadingZeros),
	"LeadingZeros8":  unary(prelude.LeadingZeros8, bits.LeadingZeros8),
	"LeadingZeros16": unary(prelude.LeadingZeros16, bits.LeadingZeros16),
	"LeadingZeros32": unary(prelude.LeadingZeros32, bits.LeadingZeros32),
	"LeadingZeros64": unary(prelude.LeadingZeros64, bits.LeadingZeros64),

	"Len":   unary(prelude.Len, bits.Len),
	"Len8":  unary(prelude.Len8, bits.Len8),
	"Len16": unary(prelude.Len16, bits.Len16),
	"Len32": unary(prelude.Len32, bits.Len32),
	"Len64": unary(prelude.Len64, bits.Len64),

	"OnesCount":   unary(prelude.OnesCount, bits.OnesCount),
	"OnesCount8":  unary(prelude.OnesCount8, bits.OnesCount8),
	"OnesCount16": unary(prelude.OnesCount16, bits.OnesCount16),
	"OnesCount32": unary(prelude.OnesCount32, bits.OnesCount32),
	"OnesCount64": unary(prelude.OnesCount64, bits.OnesCount64),

	"Reverse":   unary(prelude.Reverse, bits.Reverse),
	"Reverse8":  unary(prelude.Reverse8, bits.Reverse8),
	"Reverse16": unary(prelude.Reverse16, bits.Reverse16),
	"Reverse32": unary(prelude.Reverse32, bits.Reverse32),
	"Reverse64": unary(prelude.Reverse64, bits.Reverse64),

	"ReverseBytes":   unary(prelude.ReverseBytes, bits.ReverseBytes),
	"ReverseBytes16": unary(prelude.ReverseBytes16, bits.ReverseBytes16),
	"ReverseBytes32": unary(prelude.ReverseBytes32, bits.ReverseBytes32),
	"ReverseBytes64": unary(prelude.ReverseBytes64, bits.ReverseBytes64),

	"TrailingZeros":   unary(prelude.TrailingZeros, bits.TrailingZeros),
	"TrailingZeros8":  unary(prelude.TrailingZeros8, bits.TrailingZeros8),
	"TrailingZeros16": unary(prelude.TrailingZeros16, bits.TrailingZeros16),
	"TrailingZeros32": unary(prelude.TrailingZeros32, bits.TrailingZeros32),
	"TrailingZeros64": unary(prelude.TrailingZeros64, bits.TrailingZeros64),

	"RotateLeft":   rotation(prelude.RotateLeft, bits.RotateLeft),
	"RotateLeft8":  rotation(prelude.RotateLeft8, bits.RotateLeft8),
	"RotateLeft16": rotation(prelude.RotateLeft16, bits.RotateLeft16),
	"RotateLeft32": rotation(prelude.RotateLeft32, bits.RotateLeft32),

	"Add":   carrying(prelude.Add, bits.Add),
	"Add32": carrying(prelude.Add32, bits.Add32),
	"Add64": carrying(prelude.Add64, bits.Add64),

	"Sub":   carrying(prelude.Sub, bits.Sub),
	"Sub32": carrying(prelude.Sub32, bits.Sub32),
	"Sub64": carrying(prelude.Sub64, bits.Sub64),

	"Mul":   product(prelude.Mul, bits.Mul),
	"Mul32": product(prelude.Mul32, bits.Mul32),
	"Mul64": product(prelude.Mul64, bits.Mul64),

	"Div":   division(prelude.Div, bits.Div),
	"Div32": division(prelude.Div32, bits.Div32),
	"Div64": division(prelude.Div64, bits.Div64),

	"Rem":   remainder(prelude.Rem, bits.Rem),
	"Rem32": remainder(prelude.Rem32, bits.Rem32),
	"Rem64": remainder(prelude.Rem64, bits.Rem64),
}

// triples returns every mix of edge values, random words of every length, and
// divisions that come out even or nearly so, where an estimate is most often off.
func triples() (all [][3]uint64) {
	edges := []uint64{0, 1, 2, 1 << 7, 1 << 15, 1 << 31, 1<<32 - 1, 1 << 32, 1<<53 + 1, 1<<63 - 1, 1 << 63, 1<<64 - 2, 1<<64 - 1}
	for _, x := range edges {
		for _, y := range edges {
			for _, z := range edges {
				all = append(all, [3]uint64{x, y, z})
			}
		}
	}
	r := rand.New(rand.NewPCG(1, 2))
	next := func() uint64 { return r.Uint64() >> r.IntN(64) << r.IntN(64) }
	for range 3000 {
		y := r.Uint64() >> r.IntN(64)
		hi, lo := bits.Mul64(next(), y)
		all = append(all, [3]uint64{next(), next(), next()}, [3]uint64{hi, lo, y}, [3]uint64{hi, lo - 1, y})
	}
	return all
}

func TestBits(t *testing.T) {
	if bits.UintSize != 64 {
		t.Skip("the prelude's uint has 64 bits")
	}
	arguments := triples()
	for name, p := range pairs {
		for _, a := range arguments {
			if got, want := p.got.try(a[0], a[1], a[2]), p.want.try(a[0], a[1], a[2]); got != want {
				t.Errorf("%s of %#x gives %+v, want %+v", name, a, got, want)
				break
			}
		}
	}
}

func TestNoFunctionOfBitsIsMissing(t *testing.T) {
	standard, err := importer.ForCompiler(token.NewFileSet(), "source", nil).Import("math/bits")
	if err != nil {
		t.Fatalf("cannot read the source of math/bits: %v; with -trimpath, set GOROOT", err)
	}
	for _, name := range standard.Scope().Names() {
		f, ok := standard.Scope().Lookup(name).(*types.Func)
		if _, tested := pairs[name]; ok && f.Exported() && !tested && name != "RotateLeft64" {
			t.Errorf("bits.%s has no counterpart", name)
		}
	}
}
