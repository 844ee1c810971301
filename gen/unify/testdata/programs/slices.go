package programs

func halves(s []int16) (front, back []int16) { return s[:len(s)/2], s[len(s)/2:] }

type bag struct {
	items []uint8
	used  int
}

//lockstep:unify
func SumASlice(s []float64) (sum float64) {
	for _, x := range s {
		sum += x
	}
	return sum
}

//lockstep:unify
func WriteNarrowElements(s []uint8, t []bool) {
	for i := range min(len(s), len(t)) {
		if t[i] {
			s[i]++
		}
		t[i] = s[i] > 2
	}
}

//lockstep:unify
func ReverseStructs(s []mixed) {
	for i, j := 0, len(s)-1; i < j; i, j = i+1, j-1 {
		s[i], s[j] = s[j], s[i]
	}
}

//lockstep:unify
func SliceOfAnArrayAliasesIt(a [6]int, i uint8) ([6]int, int) {
	s := a[i%6:]
	s[0]++
	a[5] = 9
	return a, s[len(s)-1]
}

//lockstep:unify
func SliceOfASlice(a [24]int8, i, j uint8) (int8, int) {
	s := a[i%8 : 20][j%4:][:5]
	return s[4], len(s)
}

//lockstep:unify
func SliceThroughAPointer(p *[5]uint16, i uint8) int {
	s := p[i%5:]
	s[0] = 1
	return len(s)
}

//lockstep:unify
func SliceOfEitherArray(a [3]int, b [20]int, first bool) ([3]int, [20]int) {
	s := b[2:]
	if first {
		s = a[:]
	}
	s[len(s)-1] = len(s)
	return a, b
}

//lockstep:unify
func EmptySliceAtTheEnd(s []int) (int, int) {
	return len(s[len(s):]), len(s[:0])
}

//lockstep:unify
func NilSlice(a [2]int, b bool) (sum int) {
	var s []int
	if b {
		s = a[:1]
	}
	for _, x := range s {
		sum += x
	}
	return sum + len(s)
}

//lockstep:unify
func SlicesAreReturned(s []int16) {
	front, back := halves(s)
	for i, v := range front {
		back[i] -= v
	}
}

//lockstep:unify
func SliceShrinksInALoop(s []int32) (n int) {
	for len(s) > 0 && s[0] != 2 {
		s = s[1:]
		n += len(s)
	}
	return n
}

//lockstep:unify
func OverlappingSlices(s []int) {
	for i, v := range s[:max(len(s)-1, 0)] {
		s[1:][i] += v
	}
}

//lockstep:unify
func SliceInAStructArgument(b bag) int {
	b.items[0]++
	return b.used + len(b.items)
}

//lockstep:unify
func SliceBehindAPointer(b *bag, x uint8) {
	if b != nil && b.used >= 0 && b.used < len(b.items) {
		b.items[b.used] = x
		b.used++
	}
}

//lockstep:unify
func SliceOfSlices(rows [][]int8) (sum int8) {
	for _, row := range rows {
		for i := range row {
			sum += row[i]
			row[i] = sum
		}
	}
	return sum
}
