package programs

import "scratch/programs/parts"

type celsius float64

type weekday uint8

const (
	monday weekday = iota
	tuesday
	days = 7
	huge = 1 << 100
)

func (d weekday) next() weekday { return (d + 1) % days }

func (p *point) grow() { p.y += int64(p.x) }

func (p point) grown() point {
	p.grow()
	return p
}

func clamp(x, lo, hi int) int {
	if x < lo {
		return lo
	}
	if x > hi {
		return hi
	}
	return x
}

func divide(a, b int) (quotient, remainder int) { return a / b, a % b }

func advance(n *int) int {
	*n++
	return *n
}

func position(a [4]int8, x int8) int {
	for i := range a {
		if a[i] == x {
			return i
		}
		a[i] = 0
	}
	return -1
}

//lockstep:unify
func HelperFromSeveralPlaces(x, y int) int {
	if x > y {
		return clamp(x, 0, 4)
	}
	return clamp(clamp(y, x, 9), -1, 3) + clamp(7, 1, 2)
}

// A return from the helper's loop must not take the lane out of the caller's.
//
//lockstep:unify
func HelperReturnsInsideLoops(a [4]int8) (sum int, after [4]int8) {
	for x := range int8(4) {
		sum = sum*5 + position(a, x)
	}
	return sum, a
}

//lockstep:unify
func ResultsBecomeArguments(a, b int) (int, int) {
	return divide(divide(a, b))
}

//lockstep:unify
func CallsGoFromLeftToRight(n int) int {
	return advance(&n)*100 - advance(&n)*10 + clamp(advance(&n), 0, advance(&n))
}

// Go leaves this order of evaluation unspecified. The generator does as Go's compiler does.
//
//lockstep:unify
func CallsComeBeforeVariables(n int) int {
	return n + advance(&n)
}

//lockstep:unify
func IndexOfAnUpdateIsEvaluatedOnce(a [4]int, n int) ([4]int, int) {
	a[advance(&n)&3] += 10
	a[advance(&n)&3]++
	return a, n
}

//lockstep:unify
func DiscardedResultStillHasEffects(n int) int {
	if n > 1 {
		advance(&n)
	}
	_ = advance(&n)
	return n
}

//lockstep:unify
func MarkedCallsMarked(x int) int {
	return IfElseChain(x) + SharedArgumentIsAssigned(x > 2, x)
}

//lockstep:unify
func ValueAndPointerMethods(p point) (point, point) {
	q := (&p).grown()
	p.x++
	p.grow()
	return p, q
}

//lockstep:unify
func PromotedMethod(a [3]mixed, i uint8) [3]mixed {
	a[i%3].grow()
	return a
}

//lockstep:unify
func NamedTypesAndConstants(d weekday, c celsius) (weekday, celsius, bool) {
	const third = 1.0 / 3
	return d.next() + huge>>99, c * third, d == monday || d.next() == tuesday
}

//lockstep:unify
func DeclarationsOfEveryForm(x int) int {
	var (
		a, b = x, 'a'
		c    byte
	)
	type local = int
	a, d := a+1, a
	return a*d + local(b) + int(c)
}

// The names are those that generated code is likely to want for itself.
//
//lockstep:unify
func AwkwardNames(active, result, lane, lanes int) (width int, len bool) {
	min := active - result
	return min * lane, lanes > 0
}

//lockstep:unify
func unexported(x, _ int) int {
	return x + 1
}

//lockstep:unify
func CallAcrossPackages(x int32) (int32, parts.Level) {
	return parts.Triple(x) + parts.Offset, parts.Level(x).Raised()
}

//lockstep:unify
func TypeFromAnotherPackage(t parts.Tally, x int16) (parts.Tally, int) {
	if x > 0 {
		t.Add(x)
	}
	return t, t.Count()
}

//lockstep:unify
func TableFromAnotherPackage(l parts.Level) float64 {
	return parts.Rates[min(l, parts.High)]
}

//lockstep:unify
func UnexportedTableFromAnotherPackage(i uint8) int {
	return parts.Secret(i)
}

//lockstep:unify
func PanicInAnotherPackage(x int) int {
	return parts.Positive(x) + 1
}

// If every call were inlined, this would have 7,776 multiplications.
//
//lockstep:unify
func NestedSubroutines(x int) int { return nest4(nest4(nest4(nest4(nest4(nest4(x)))))) }

func nest4(x int) int { return nest3(nest3(nest3(nest3(nest3(nest3(x)))))) }
func nest3(x int) int { return nest2(nest2(nest2(nest2(nest2(nest2(x)))))) }
func nest2(x int) int { return nest1(nest1(nest1(nest1(nest1(nest1(x)))))) }
func nest1(x int) int { return nest0(nest0(nest0(nest0(nest0(nest0(x)))))) }
func nest0(x int) int { return x*(2*x+1) + 1 }
