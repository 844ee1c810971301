package programs

//lockstep:unify
func IterationsDifferByLane(n uint8) (sum int) {
	for i := 0; i < int(n&15); i++ {
		sum += i * i
	}
	return sum
}

//lockstep:unify
func LoopOnACondition(x uint16) (steps int) {
	for x > 1 {
		x /= 3
		steps++
	}
	return steps
}

//lockstep:unify
func EndlessLoopLeftByReturn(x uint8) int {
	for i := 0; ; i++ {
		if x&1 == 0 {
			return i
		}
		x >>= 1
	}
}

//lockstep:unify
func ContinueRunsThePostStatement(x uint8) (sum int) {
	for i := 0; i < 8; i++ {
		if x>>i&1 == 0 {
			continue
		}
		sum += i
	}
	return sum
}

//lockstep:unify
func BreakSkipsThePostStatement(x int) (i int) {
	for i = 0; i < 6; i++ {
		if i == x {
			break
		}
	}
	return i
}

//lockstep:unify
func BreakAndContinueTogether(x, y int) (sum int) {
	for i := range 6 {
		if i == x {
			continue
		}
		if i == y {
			break
		}
		sum = sum*7 + i
	}
	return sum
}

//lockstep:unify
func LabelledBreak(x int) (n int) {
outer:
	for i := range 3 {
		for j := range 3 {
			if i*2+j == x {
				break outer
			}
			n++
		}
		n += 10
	}
	return n
}

//lockstep:unify
func LabelledContinue(x int) (n int) {
outer:
	for i := range 3 {
		for j := range 3 {
			if i+j == x {
				continue outer
			}
			n++
		}
		n += 10
	}
	return n
}

//lockstep:unify
func JumpsFromASwitchInALoop(x int) (n int) {
	for i := range 4 {
		switch (x + i) & 3 {
		case 0:
			continue
		case 1:
			break
		default:
			n += 100
		}
		n += i
	}
	return n
}

//lockstep:unify
func LoopLeavesALabelledSwitch(x int) (n int) {
choice:
	switch {
	case x > 0:
		for i := range 4 {
			if n += i; i == x {
				break choice
			}
		}
		n = -n
	}
	return n
}

//lockstep:unify
func ReturnFromNestedLoops(x int) (int, int) {
	for i := range 4 {
		for j := range i {
			if i*j == x {
				return i, j
			}
		}
	}
	return -1, -1
}

// A lane that has left must not evaluate the condition again.
//
//lockstep:unify
func ConditionHasEffects(x int8) (trace int) {
	for i := int8(0); record(&trace, 1, i < x&3); record(&trace, 2, true) {
		i++
	}
	return trace
}

//lockstep:unify
func ConditionWouldPanicAfterBreak(s []uint8) (i int) {
	for s[i] > 1 {
		if i++; i == len(s) {
			break
		}
	}
	return i
}

//lockstep:unify
func BodyChangesTheCounter(x uint8) (n int) {
	for i := 0; i < 10; i++ {
		if x>>i&1 == 1 {
			i += 2
		}
		n += i
	}
	return n
}

//lockstep:unify
func NarrowCounterWraps(x uint8) (n int) {
	for i := x | 0xf8; i != 2; i++ {
		n += int(i)
	}
	return n
}

//lockstep:unify
func VariablesStartAtZeroEachIteration(x uint8) (sum int) {
	for i := range 4 {
		var n int
		var a [20]int
		if x>>i&1 == 1 {
			n, a[x%20] = 5, 7
		}
		sum += n + a[x%20]
	}
	return sum
}

//lockstep:unify
func RotateVariablesInALoop(a, b, c int, n uint8) (int, int, int) {
	for range n & 7 {
		a, b, c = b, c, a
	}
	return a, b, c
}

//lockstep:unify
func PreviousValueOutlivesTheLoop(n uint8) (previous int) {
	for i := 1; i < int(n&31); i *= 2 {
		previous = i
	}
	return previous
}
