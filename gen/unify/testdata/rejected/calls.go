package rejected

import (
	"fmt"
	"math"
	"math/rand/v2"

	"scratch/rejected/other"
)

//lockstep:unify
func Recursion(n int) int {
	if n < 2 {
		return 1
	}
	return n * Recursion(n-1) // want recursion (Recursion calls itself); use a loop
}

//lockstep:unify
func Even(n int) bool { return n == 0 || odd(n-1) }

func odd(n int) bool {
	return n != 0 && Even(n-1) // want recursion
}

//lockstep:unify
func Statements(n int) {
	go set(&n)    // want a goroutine
	defer set(&n) // want defer
	func() {}()   // want a function
}

//lockstep:unify
func Goto(n int) int {
again:
	if n--; n > 0 {
		goto again // want goto
	}
	return n
}

//lockstep:unify
func Libraries(x float64) {
	_ = math.Log(x)    // want use Lockstep's random.Log
	_ = math.Sin(x)    // want math.Sin
	_ = rand.Float64() // want draw from a random.Stream
	fmt.Println(x)     // want fmt.Println
	println(x)         // want the built-in function println
}

func same[T any](x T) T {
	type box struct{ x T }
	return box{x}.x // want the type box, which is declared in a generic function
}

//lockstep:unify
func Generic[T any](x T) T { return x } // want the generic function Generic without its type arguments

func sum(xs ...int) int { return len(xs) }

func (p point) norm() int { return p.x + p.y }

//lockstep:unify
func Callees(p point) {
	_ = same(p.x)
	_ = sum(p.x, p.y) // want the variadic function sum
	_ = point.norm(p) // want a method expression
}

//lockstep:unify
func Foreign(i int) int { return other.Price(i) + other.Hidden(i) }

//lockstep:unify
func Mistyped(i int) int {
	return i + missing // want undefined: missing
}

//lockstep:unify
func Enormous(x int) int { return *f6(f6(f6(f6(f6(f6(f6(f6(&x)))))))) } // want too large

func f6(x *int) *int { return f5(f5(f5(f5(f5(f5(x)))))) }
func f5(x *int) *int { return f4(f4(f4(f4(f4(f4(x)))))) }
func f4(x *int) *int { return f3(f3(f3(f3(f3(f3(x)))))) }
func f3(x *int) *int { return f2(f2(f2(f2(f2(f2(x)))))) }
func f2(x *int) *int { return f1(f1(f1(f1(f1(f1(x)))))) }
func f1(x *int) *int { return x }
