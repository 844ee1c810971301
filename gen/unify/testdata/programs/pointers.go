package programs

func larger(p, q *int) *int {
	if *p > *q {
		return p
	}
	return q
}

//lockstep:unify
func WriteThroughArgument(p *int8, x int8) {
	if x > 0 {
		*p += x
	}
}

//lockstep:unify
func WriteFieldsThroughArgument(m *mixed) {
	m.on = !m.on
	if m.on {
		m.half++
		m.point = point{x: m.small}
	}
}

//lockstep:unify
func CopyThroughArguments(p, q *large) {
	if p != nil && q != nil {
		*p, *q = *q, *p
	}
}

//lockstep:unify
func PointToFields(m mixed) mixed {
	p := &m.small
	if m.on {
		p = &m.x
	}
	*p *= 3
	return m
}

//lockstep:unify
func PointToElements(a [20]int32, i, j uint8) (int32, bool) {
	p, q := &a[i%20], &a[j%20]
	*p = 1
	*q += 2
	return *p, p == q
}

//lockstep:unify
func PointerKeepsItsElement(a [4]int, i uint8) [4]int {
	p := &a[i&3]
	i++
	*p = int(i)
	return a
}

//lockstep:unify
func PointToLocalOrArgument(p *int, x int) int {
	if x > 2 {
		p = &x
	}
	*p++
	return x
}

//lockstep:unify
func PointToLocalOrTable(x uint16, i uint8) uint16 {
	p := &x
	if i < 4 {
		p = &primes[i]
	}
	x++
	return *p
}

//lockstep:unify
func PointToSmallOrLarge(x int32, l large) (int32, large) {
	p := &x
	if l.flags[0] {
		p = &l.cells[l.tag%17]
	}
	*p ^= 0x55
	return x, l
}

//lockstep:unify
func PointersSwapInALoop(a, b int, n uint8) (int, int) {
	p, q := &a, &b
	for range n & 7 {
		*p += *q
		p, q = q, p
	}
	return a, b
}

//lockstep:unify
func PointerToPointer(a, b int) (int, int) {
	p := &a
	pp := &p
	if a > b {
		*pp = &b
	}
	**pp = 0
	return a, b
}

//lockstep:unify
func PointerIsReturned(a, b int) (int, int) {
	*larger(&a, &b) -= 5
	return a, b
}

//lockstep:unify
func PointerInALocalStruct(a, b int) int {
	c := struct {
		at   *int
		step int
	}{&a, 1}
	if b > a {
		c.at, c.step = &b, 2
	}
	*c.at += c.step
	return a - b
}

//lockstep:unify
func ComparePointers(a, b int) (bool, bool, bool) {
	var p *int
	if a > 2 {
		p = &a
	} else if b > 2 {
		p = &b
	}
	return p == nil, p == &a, &b != p
}

//lockstep:unify
func PointerIsReadBeforeItIsAssigned(a, b int) (int, int) {
	p := &a
	p, *p = &b, 7
	*p++
	return a, b
}

//lockstep:unify
func PointerSeesWholeAssignment(a, b point) int64 {
	p := &a.y
	if b.x > 0 {
		a = b
	}
	return *p
}

type node struct {
	value int16
	next  *node
}

//lockstep:unify
func WalkAList(n *node) (sum int16) {
	for ; n != nil; n = n.next {
		sum += n.value
	}
	return sum
}
