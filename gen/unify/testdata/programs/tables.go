package programs

import "math"

var (
	primes  = [...]uint16{2, 3, 5, 7, 11, 65521}
	offsets = []int8{-128, -1, 0, 127}
	parity  = [4]bool{1: true, 2: true}
	ragged  = [][]float64{{1}, nil, {2, math.NaN(), -0.5}}
	records = []mixed{{on: true, small: -3, word: -1}, {real: 2.5, half: 65535, point: point{-1, -2}}}
	chain   = &node{1, &node{-2, &node{3, nil}}}
	scale   = 2.5
	squares [32]int32
)

func init() {
	for i := range squares {
		squares[i] = int32(-i * i)
	}
}

type settings struct {
	limit   int8
	weights []float64
	origin  *point
}

//lockstep:unify
func NarrowTables(i uint8) (uint16, int8, bool) {
	return primes[i%6], offsets[i&3], parity[i&3]
}

//lockstep:unify
func TableFilledAtStartUp(i uint8, x float64) (int32, float64) {
	return squares[i&31], x * scale
}

//lockstep:unify
func TableOfSlices(i, j uint8) float64 {
	row := ragged[i%3]
	if int(j) >= len(row) {
		return float64(len(row))
	}
	return row[j]
}

//lockstep:unify
func TableOfStructs(i uint8) (mixed, bool) {
	return records[i&1], records[i&1] == records[0]
}

//lockstep:unify
func CopyOfATableCanChange(i uint8) [6]uint16 {
	own := primes
	own[i%6] = 0
	return own
}

//lockstep:unify
func TableOfPointers(steps uint8) int16 {
	n := chain
	for range steps & 3 {
		n = n.next
	}
	return n.value
}

//lockstep:unify
func SearchATable(x uint16) int {
	lo, hi := 0, len(primes)
	for lo < hi {
		if middle := (lo + hi) / 2; primes[middle] < x {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}

//lockstep:unify
func SliceOfEitherTable(b bool, i uint8) (sum float64) {
	s := ragged[0]
	if b {
		s = ragged[2][i%3:]
	}
	for _, x := range s {
		sum += x
	}
	return sum
}

//lockstep:unify
//lockstep:shared s
func SharedSlice(s []int16, i uint8) int16 {
	return s[i&3]
}

//lockstep:unify
//lockstep:shared a
func SharedArray(a [20]uint8, i uint) uint8 {
	return a[i%20]
}

//lockstep:unify
//lockstep:shared s
func SharedPointerWithMoreBehindIt(i int8, s *settings) float64 {
	if i < 0 || i > s.limit || int(i) >= len(s.weights) {
		return float64(s.origin.y)
	}
	return s.weights[i]
}

var originals = [2]struct{ count, limit int }{{1, 2}, {3, 4}}

// A copy of a part of a table may be changed through a pointer, also if the pointer is declared first.
//
//lockstep:unify
func PointerToCopy(i uint8, raise bool) int {
	var p *int
	copied := originals[i%2]
	if raise {
		p = &copied.limit
	}
	if p != nil {
		*p += 10
	}
	return copied.limit + originals[i%2].limit
}

// Tables of up to eight elements are read by permutes where a loop indexes them.
var (
	single    = [1]int{-7}
	eight     = [8]uint64{1 << 63, 1<<32 - 1, 1 << 32, 0, 5<<40 + 3, math.MaxUint64, 2, 77}
	nine      = []int{3, 1, 4, 1, 5, 9, 2, 6, 5}
	successor = struct {
		first int
		steps [5]struct {
			next   int
			weight float64
			odd    bool
		}
	}{first: 2}
)

func init() {
	for i := range successor.steps {
		step := &successor.steps[i]
		step.next, step.weight, step.odd = (3*i+1)%6, 0.5-float64(i), i%2 == 1
	}
}

//lockstep:unify
func SmallTablesInALoop(x uint16) (sum uint64) {
	for ; x != 0; x >>= 3 {
		sum = sum*3 + eight[x&7] + eight[(x&3)+1] + uint64(single[x&0]+nine[x%9])
	}
	return sum
}

//lockstep:unify
func WalkASmallTable(start, count uint8) (sum float64) {
	at := successor.first + int(start%3)
	for range count & 7 {
		step := successor.steps[at] // one of them leads outside
		if sum += step.weight; step.odd {
			sum = -sum
		}
		at = step.next
	}
	return sum
}

//lockstep:unify
//lockstep:shared s n
func SharedSliceInALoop(s []int64, n uint8, x uint16) (sum int64) {
	for ; x != 0 && len(s) > 0; x >>= 4 {
		sum = sum*5 + s[int(x)%len(s)]
		if x&15 == 15 {
			sum += s[:n&15][x>>4&1] // the bound may be beyond the capacity
		}
	}
	return sum
}

//lockstep:unify
func HeadersInALoop(x uint16) (sum float64) {
	for ; x != 0; x >>= 4 {
		if row := ragged[x%3]; int(x>>2&3) < len(row) {
			sum += row[x>>2&3]
		}
	}
	return sum
}

// No table may be read ahead of a bounds check that fails.
//
//lockstep:unify
func WindowsFarOutside(x uint16, to int) (sum uint64) {
	far, near := 1<<40, 1<<20-1
	for ; x != 0; x >>= 2 {
		if to > far && x == 77 {
			sum += eight[far:to][:4][x&3]
		}
		if to > near && x == 78 {
			sum += eight[near:to][0]
		}
	}
	return sum
}
