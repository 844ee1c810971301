package programs

type point struct {
	x int8
	y int64
}

// mixed has padding, and fields of every size.
type mixed struct {
	on    bool
	small int8
	real  float64
	half  uint16
	point
	word int32
}

type large struct {
	tag   uint8
	cells [17]int32
	flags [3]bool
}

type labelled struct {
	name  string
	count int
	notes map[string]int
}

//lockstep:unify
func StructInAndOut(m mixed) mixed {
	m.on, m.small, m.half = !m.on, m.small+1, m.half*3
	m.x -= int8(m.word)
	return m
}

//lockstep:unify
func StructCopiedInABranch(a, b mixed) mixed {
	c := a
	if a.on {
		c = b
	}
	b.y++
	return c
}

//lockstep:unify
func LiteralReadsItsTarget(p point) point {
	p = point{x: int8(p.y), y: int64(p.x)}
	return p
}

//lockstep:unify
func LargeLiteralReadsItsTarget(a [18]int16) [18]int16 {
	a = [18]int16{a[17], a[0], 17: a[1]}
	return a
}

//lockstep:unify
func LiteralZeroesTheRest(m mixed) mixed {
	if m.on {
		m = mixed{half: m.half, point: point{y: 1}}
	}
	return m
}

//lockstep:unify
func StructsWithNaNAreUnequal(a mixed, x float64) (bool, bool) {
	b := a
	b.real = x
	return a == a, a != b
}

//lockstep:unify
func LargeStructsCompare(a large, i uint8, v int32) (bool, bool) {
	b := a
	b.cells[i%17] &= v
	return a == b, a.flags != [3]bool{true}
}

//lockstep:unify
func ZerosOfBothSignsAreEqual(a [20]float64) bool {
	var b, c [20]float64
	b[3], c[3] = a[0], -a[0]
	return b == c
}

//lockstep:unify
func LargeStructsSwap(a, b large) (large, large) {
	if a.tag < b.tag {
		a, b = b, a
	}
	return a, b
}

//lockstep:unify
func OtherFieldsAreLeftAlone(l *labelled) int {
	l.count++
	return l.count
}

//lockstep:unify
func AnonymousAndEmptyTypes(x int) (int, bool) {
	v := struct {
		a, b  int
		none  struct{}
		empty [0]int
	}{a: x, b: 2}
	return v.a*v.b + len(v.empty), v.none == struct{}{}
}

//lockstep:unify
func BlankFieldsDoNotCompare(x int) bool {
	type padded struct {
		a, _ int
	}
	return padded{x, 1} == padded{3, 2}
}

//lockstep:unify
func StructConversion(p point) int64 {
	type twin struct {
		x int8
		y int64
	}
	t := twin(p)
	return t.y - int64(t.x)
}

//lockstep:unify
func IndexSmallArray(a [3]int16, i, j uint8) [3]int16 {
	a[i%3] += a[j%3]
	return a
}

//lockstep:unify
func IndexLargeArray(a [40]uint8, i, j uint8) [40]uint8 {
	a[i%40] += a[j%40] + 1
	return a
}

//lockstep:unify
func IndexArrayOfBools(a [19]bool, i uint16) ([19]bool, bool) {
	a[i%19] = !a[(i+1)%19]
	return a, a[18]
}

//lockstep:unify
func IndexArrayOfStructs(a [5]mixed, i, j uint) [5]mixed {
	a[i%5] = a[j%5]
	a[j%5].small++
	return a
}

//lockstep:unify
func IndexNestedArrays(a [3][7]int32, i, j uint8) ([7]int32, int32) {
	a[i%3][j%7] = -1
	a[0] = a[j%3]
	return a[i%3], a[2][i%7]
}

//lockstep:unify
func IndexByAnElement(a [8]uint8) uint8 {
	return a[a[a[0]&7]&7]
}

//lockstep:unify
func IndexALiteral(x int, i uint8) int {
	return [...]int{x, 2: -x, 7}[i&3]
}

//lockstep:unify
func SwapElementsThatMayAlias(a [4]int, i, j uint8) [4]int {
	a[i&3], a[j&3] = a[j&3]+1, a[i&3]
	return a
}

//lockstep:unify
func IndexIsReadBeforeItIsAssigned(a [4]int, i int) ([4]int, int) {
	i &= 3
	i, a[i] = 3-i, 9
	return a, i
}

//lockstep:unify
func LastAssignmentWins(x, y int) (z int) {
	z, _, z = x, x, y
	return z
}

//lockstep:unify
func InsertionSort(a [6]int8) [6]int8 {
	for i := range a {
		for j := i; j > 0 && a[j] < a[j-1]; j-- {
			a[j], a[j-1] = a[j-1], a[j]
		}
	}
	return a
}
