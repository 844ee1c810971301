package programs

// These values look the same in every lane, and some of them are.

//lockstep:unify
func ConstantAssignedInABranch(b bool) int {
	n := 1
	if b {
		n = 2
	}
	return n * 10
}

//lockstep:unify
func CounterCopiedAtABreak(x int) int {
	found := -1
	for i := range 5 {
		if i == x {
			found = i
			break
		}
	}
	return found
}

//lockstep:unify
func CounterSkippedByContinue(x int) (sum int) {
	n := 0
	for i := range 5 {
		sum += n
		if i == x {
			continue
		}
		n++
	}
	return sum
}

// It takes three iterations for the difference between lanes to reach a.
//
//lockstep:unify
func DifferenceSpreadsAroundALoop(x int) int {
	a, b, c := 0, 0, 0
	for range 4 {
		a = b
		b = c
		c = x
	}
	return a
}

//lockstep:unify
func UniformIndexAfterDivergentLoop(a [5]int, n uint8) int {
	i := 0
	for i < int(n%5) {
		i++
	}
	return a[i]
}

//lockstep:unify
//lockstep:shared mode
func UniformBranchInsideDivergent(x int, mode bool) int {
	n := 0
	if x > 2 {
		if mode {
			n = 1
		} else {
			return -1
		}
	}
	return n
}

//lockstep:unify
//lockstep:shared limit
func UniformBreakInsideDivergentBranch(x, limit int) (i int) {
	for ; i < 6; i++ {
		if x > i {
			if i >= limit {
				break
			}
		}
	}
	return i
}

//lockstep:unify
//lockstep:shared n
func SharedArgumentIsAssigned(b bool, n int) int {
	if b {
		n++
	}
	n *= 2
	return n
}

//lockstep:unify
//lockstep:shared p
func SharedStructIsACopy(x int8, p point) point {
	p.x += x
	p.y++
	return p
}

//lockstep:unify
//lockstep:shared a
//lockstep:shared b
//lockstep:shared c
func OnlySharedArguments(a int8, b float64, c bool) (int8, float64, bool) {
	return a*a + 100, -b, !c
}

//lockstep:unify
//lockstep:shared a
//lockstep:shared b
func UniformArithmeticWraps(a int32, b uint8) (int, int32, int32, bool, float64) {
	return int(a * a), a >> b, a / int32(b|1), b+200 < b, float64(a << b)
}

//lockstep:unify
//lockstep:shared d
func UniformDivisionThatNoLaneReaches(x, d int) int {
	if x == 3 {
		return 100 / (d & 1)
	}
	return x
}

//lockstep:unify
//lockstep:shared i
func UniformIndexThatNoLaneReaches(x, i int) int {
	for range x & 2 {
		x += int(primes[i])
	}
	return x
}

//lockstep:unify
//lockstep:shared p
func SharedNilThatNoLaneReaches(x int, p *point) int64 {
	if x == 3 {
		return p.y
	}
	return 0
}

//lockstep:unify
func UniformWrittenThroughAPointer(b bool) (int, int) {
	m, n := 1, 2
	p := &m
	if b {
		p = &n
	}
	*p = 7
	return m, n
}

//lockstep:unify
func UniformArrayWrittenByLane(i uint8) int {
	a := [3]int{1, 2, 3}
	a[i%3] = 0
	return a[0]*100 + a[1]*10 + a[2]
}

//lockstep:unify
func NoArguments() (int, bool, float64) {
	return -7, true, 0.5
}

//lockstep:unify
func NoResults(x int) {
	_ = x
}
