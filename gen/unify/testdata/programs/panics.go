package programs

import (
	"errors"
	"fmt"
)

func reject(why string) { panic(why) }

//lockstep:unify
func IndexOutOfRange(a [4]int, i int) int {
	return a[i]
}

//lockstep:unify
func NarrowIndexIsNegative(a [200]uint8, i int8) uint8 {
	return a[i]
}

//lockstep:unify
func UnsignedIndexIsHuge(s []int, i uint64) {
	s[i] = 1
}

// Scaled by the size of an element, this index wraps back into range.
//
//lockstep:unify
func IndexOverflowsWhenScaled(s []int64, i uint8) int64 {
	return s[int(i&1)<<61]
}

//lockstep:unify
func TableIndexOutOfRange(i int) int8 {
	return offsets[i]
}

//lockstep:unify
func ConstantIndexOfAShortSlice(s []int) int {
	return s[2]
}

//lockstep:unify
func ArrayBoundsOutOfRange(a [4]int, i, j int8) int {
	return len(a[i:j])
}

//lockstep:unify
func LowBoundOutOfRange(s []int, i int) int {
	return len(s[i:])
}

//lockstep:unify
func HighBoundOutOfRange(s []int, j int) int {
	return len(s[:j])
}

//lockstep:unify
func NilArgument(p *large) bool {
	return p.flags[2]
}

//lockstep:unify
func NilLocal(x int) int {
	var p *int
	if x > 1 {
		p = &x
	}
	*p = 4
	return x
}

//lockstep:unify
func AddressOfAFieldOfNil(p *point) bool {
	q := &p.y
	return q != nil
}

//lockstep:unify
func NegativeShift(x int, n int8) int {
	return x << n
}

//lockstep:unify
func UnusedValuesStillPanic(a [3]int, i, d int) int {
	_ = a[i&3]
	_ = i / d
	return 0
}

//lockstep:unify
func ZeroTimesAPanic(x, d int) int {
	return 0 * (x % d)
}

//lockstep:unify
func FirstPanicIsReported(a [2]int, i, d int) int {
	x := 10 / d
	y := a[i]
	return x + y
}

//lockstep:unify
func PanicInALateIteration(s []int, n uint8) (sum int) {
	for i := range n & 7 {
		sum += s[i]
	}
	return sum
}

//lockstep:unify
func PanicAfterWrites(p *point, x int8) int8 {
	p.x = x
	if x == 2 {
		panic("two")
	}
	p.y++
	return x
}

//lockstep:unify
func PanicWithNumbers(a int8, b uint64, x float64) {
	switch {
	case a < 0:
		panic(a)
	case b > 1<<63:
		panic(b)
	case x > 5:
		panic(x)
	}
}

//lockstep:unify
func PanicWithFormat(a int16, x float64) {
	if a > 4 {
		panic(fmt.Sprintf("%d%% of %.2f, %v and %s", a, x, x, "text"))
	}
}

//lockstep:unify
func PanicWithErrors(a int) {
	if a == 1 {
		panic(errors.New("one"))
	}
	if a < 0 {
		panic(fmt.Errorf("%#x is negative", a))
	}
}

//lockstep:unify
func PanicWithAStruct(p point) {
	if p.x == 1 {
		panic(p)
	}
}

//lockstep:unify
func ConstantStringIsPassedOn(x int) {
	if x == 1 {
		reject("one")
	}
	if x == 2 {
		reject("t" + "wo")
	}
}

//lockstep:unify
func PanicEndsAFunction(x int) int {
	if x != 3 {
		return x
	}
	panic("three")
}
