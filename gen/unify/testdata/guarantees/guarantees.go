// Package guarantees has functions whose lane forms guarantee more than their source.
// Its own tests run in a scratch module, once it has been generated.
package guarantees

import "fmt"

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

var Load = make([]int, 4)

//lockstep:unify
func Join(mine *int) (total int) {
	*mine++
	return Load[0] + Load[1] + Load[2] + Load[3]
}

type Settings struct {
	Step    int
	History []int
}

//lockstep:unify
//lockstep:shared s
func Next(s *Settings, i int) int { return s.History[i] + s.Step }

//lockstep:unify
func First(s []int) int { return s[0] + 1 }

//lockstep:unify
func Record(s *Settings, x int) { s.History[0] = x }

type Grid struct {
	Corner [2]int
	Cells  []int
	Rows   [][]int
	Cursor *int
}

type Kind int

func (Kind) String() string { return "kind" }

const trace = false

//lockstep:unify
func (g *Grid) Handle(k Kind) {
	if trace && k > 0 {
		fmt.Println(k)
	} else {
		panic(fmt.Sprintf("bad kind %s", k))
	}
}
