package programs

// record appends a digit to a trace of what was evaluated, and returns its last argument.
func record(trace *int, digit int, result bool) bool {
	*trace = *trace*10 + digit
	return result
}

//lockstep:unify
func IfElseChain(x int) int {
	if x < 0 {
		x = -x
	} else if x < 3 {
		x += 10
	} else if x&1 == 0 {
		x /= 2
	} else {
		x = 0
	}
	return x
}

// Lanes that took the first branch must not be tested again for the second.
//
//lockstep:unify
func BranchChangesItsCondition(b bool, x int) (bool, int) {
	if b {
		b = false
		x++
	} else {
		b = true
		x *= 3
	}
	return b, x
}

//lockstep:unify
func IfWithInitAndShadow(x int) int {
	if x := x & 3; x > 1 {
		return x
	} else if x := x + 5; x == 6 {
		return -x
	}
	return x
}

//lockstep:unify
func EarlyReturns(x, y int) (int, bool) {
	if x > 2 {
		if y > 2 {
			return 1, true
		}
		x += y
	}
	if x == y {
		return 2, false
	}
	return x, y < 0
}

//lockstep:unify
func BareReturnKeepsNamedResults(x int) (a, b int) {
	a = 5
	if x&1 == 0 {
		return
	}
	b = x
	if x&2 == 0 {
		return b, a
	}
	a++
	return
}

//lockstep:unify
func BooleanAlgebra(a, b bool) [6]bool {
	return [...]bool{a && b, a || b, !a, a == b, a != b, a == true}
}

//lockstep:unify
func AndGuardsDivision(a, b int) bool {
	return b != 0 && a/b > 1
}

//lockstep:unify
func OrGuardsIndex(s []int8, i int) bool {
	return i < 0 || i >= len(s) || s[i] > 0
}

//lockstep:unify
func AndGuardsPointer(p *int) bool {
	return p != nil && *p > 2
}

//lockstep:unify
func ShortCircuitSkipsEffects(a, b, c bool) (int, bool) {
	trace := 0
	ok := record(&trace, 1, a) && record(&trace, 2, b) || !record(&trace, 3, c)
	return trace, ok
}

//lockstep:unify
func SwitchWithDefaultInTheMiddle(x uint8) int {
	switch x {
	case 0, 2, 255:
		return 1
	default:
		return 2
	case 1:
		return 3
	}
}

//lockstep:unify
func SwitchTakesTheFirstMatch(x, y int) (n int) {
	switch {
	case x > 3:
		n = 1
	case y > 3:
		n = 2
	case x == y:
		n = 3
	}
	return n
}

//lockstep:unify
func FallThroughDefault(x int) (n int) {
	switch x & 3 {
	case 0:
		n++
		fallthrough
	default:
		n += 10
		fallthrough
	case 1:
		n += 100
	case 2:
		n += 1000
	}
	return n
}

//lockstep:unify
func BreakSkipsFallthrough(x int, stop bool) (n int) {
	switch {
	case x > 2:
		if stop {
			break
		}
		n++
		fallthrough
	case x < 0:
		n += 10
	}
	return n
}

//lockstep:unify
func SwitchReadsItsTagOnce(x int) int {
	switch x {
	case 1:
		x = 2
	case 2:
		x = 3
	case 3:
		x = 1
	}
	return x
}

//lockstep:unify
func CasesAreEvaluatedLazily(a, b, c bool) (trace int) {
	switch {
	case record(&trace, 1, a), record(&trace, 2, b):
		trace = -trace
	case record(&trace, 3, c):
	}
	return trace
}

//lockstep:unify
func CaseGuardsLaterCase(a, b int) int {
	switch d := b & 3; d {
	case 0:
		return -1
	case a / d:
		return 1
	}
	return 0
}

//lockstep:unify
func SwitchOnFloat(x, y float64) int {
	switch x {
	case 0:
		return 1
	case y:
		return 2
	case x:
		return 3
	}
	return 4
}

//lockstep:unify
func SwitchOnStruct(a, b int8) int {
	switch (point{a & 1, int64(b & 1)}) {
	case point{}:
		return 1
	case point{1, 1}:
		return 2
	}
	return 3
}
