// Package promises has functions whose lanes promise more than their source does.
// Its own tests run in a scratch module, once it has been generated.
package promises

//lockstep:unify
func Convert(x float64) (int64, uint64, int32, uint32) {
	return int64(x), uint64(x), int32(x), uint32(x)
}

//lockstep:unify
func MulAdd(x, y, z float64) float64 { return x*y + z }

//lockstep:unify
func Quotient(a, b int) int {
	return a / b // the test knows this line
}

// Spin runs until ordinary Go sets Stop.
//
//lockstep:unify
func Spin(x uint64) uint64 {
	for !Stop[x%2] {
		x = x*x + 1
	}
	return x
}

var Stop [2]bool

//lockstep:unify
func Append(digits *int, digit int) { *digits = *digits*10 + digit }

type Stack struct {
	Items []int
	Depth int
}

//lockstep:unify
func (s *Stack) Push(x int) {
	s.Items[s.Depth] = x
	s.Depth++
}

//lockstep:unify
//lockstep:profile
func Halvings(n int) (count int) {
	for ; n > 1; n /= 2 {
		count++
	}
	return count
}
