// Package regalloc gives each variable of a kernel a register.
//
// It colours an interference graph optimistically (Briggs, Cooper and Torczon,
// "Improvements to Graph Coloring Register Allocation"). A variable that gets
// no colour moves to the frame, or is made again at each use if it is a
// constant or a parameter, and colouring starts over.
package regalloc

import (
	"fmt"
	"slices"

	"golang.org/x/tools/container/intsets"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A Machine lists, by number, the registers that variables may have. Those that
// a back end needs for its own sequences are left out.
type Machine struct {
	General []int
	Vector  []int
	Mask    []int // empty where masks live in vector registers
	Folds   bool  // an instruction can read a constant from memory
	Scratch int   // a general register that is not in General
}

// A class is a register file.
type class uint8

const (
	general class = iota
	vector
	mask
)

func (m Machine) classOf(k ir.Kind) class {
	switch {
	case k.Scalar():
		return general
	case k == ir.KindMask && len(m.Mask) > 0:
		return mask
	}
	return vector
}

func (m Machine) registers(k ir.Kind) []int {
	return [...][]int{general: m.General, vector: m.Vector, mask: m.Mask}[m.classOf(k)]
}

// Allocate rewrites f to fit the machine, lowers its yields, and returns the
// register of each variable. A result may share its register with an operand
// of the same instruction.
func Allocate(f *ir.Func, m Machine) ([]int, error) {
	f.LowerCalls()
	coalesce(f, m)
	firstReload := ir.Value(len(f.Kinds))
	homes := isolate(f, m)
	for {
		g := interference(f, m)
		registers, losers := colour(f, m, g, firstReload)
		if len(losers) == 0 {
			reuse(f, m, registers)
			f.LowerYields()
			return append(registers, m.Scratch), nil
		}
		// A reload lives for one instruction, so spilling it frees nothing.
		losers = slices.DeleteFunc(losers, func(v ir.Value) bool { return v >= firstReload })
		if len(losers) == 0 {
			return nil, fmt.Errorf("kernel %s: one instruction needs more registers than the machine has", f.Name)
		}
		spill(f, m, g, losers, homes)
	}
}

const uncoloured = -1

// colour returns a register for each variable, and those that got none.
func colour(f *ir.Func, m Machine, g graph, firstReload ir.Value) (registers []int, losers []ir.Value) {
	cost, partners := survey(f, m)
	for v, gain := range relief(f, m) {
		if ir.Value(v) >= firstReload {
			gain = 0
		}
		cost[v] /= gain + 1e-12
	}

	registers = slices.Repeat([]int{uncoloured}, len(f.Kinds))
	for _, v := range slices.Backward(g.order(cost, func(v int) int { return len(m.registers(f.Kinds[v])) })) {
		var taken uint64
		for _, w := range g.neighbours(v) {
			if registers[w] != uncoloured {
				taken |= 1 << registers[w]
			}
		}
		var choices []int
		for _, w := range partners[v] {
			choices = append(choices, registers[w])
		}
		choices = append(choices, m.registers(f.Kinds[v])...)
		if i := slices.IndexFunc(choices, func(r int) bool { return r != uncoloured && taken>>r&1 == 0 }); i >= 0 {
			registers[v] = choices[i]
		} else {
			losers = append(losers, ir.Value(v))
		}
	}
	return registers, losers
}

// relief returns, for each variable, how much of the time it holds a register
// unused while there are too few.
func relief(f *ir.Func, m Machine) []float64 {
	gain := make([]float64, len(f.Kinds))
	var values []int
	f.WalkLive(func(i int, live *intsets.Sparse) {
		in := &f.Code[i]
		values = live.AppendTo(values[:0])
		var demand [mask + 1]int
		for _, v := range values {
			demand[m.classOf(f.Kinds[v])]++
		}
		for _, v := range values {
			weight := in.Weight
			if k := f.Kinds[v]; demand[m.classOf(k)] < len(m.registers(k)) {
				weight /= 1024 // colouring can fail without a shortage, too
			}
			if ir.Value(v) != in.Dst {
				gain[v] += weight
			}
		}
	})
	return gain
}

// survey returns what spilling each variable would cost, which is 0 for one
// that does not occur, and with which others it would like to share a register.
func survey(f *ir.Func, m Machine) (cost []float64, partners [][]ir.Value) {
	cost = make([]float64, len(f.Kinds))
	partners = make([][]ir.Value, len(f.Kinds))
	for i := range f.Code {
		in := &f.Code[i]
		for _, v := range append(in.Uses(), in.Defs()...) {
			if _, remade := f.Recipes[*v]; remade {
				cost[*v] += in.Weight / 2 // no store, and no wait for one
			} else {
				cost[*v] += in.Weight
			}
		}
		// Sharing saves a move, also where amd64 overwrites an operand.
		overwritten := in.A
		switch in.Op {
		case ir.OpChoose:
			overwritten = in.D
		case ir.OpFMA:
			overwritten = in.C
		default:
		}
		if in.Dst != 0 && overwritten != 0 && m.classOf(f.Kinds[in.Dst]) == m.classOf(f.Kinds[overwritten]) {
			partners[in.Dst] = append(partners[in.Dst], overwritten)
			partners[overwritten] = append(partners[overwritten], in.Dst)
		}
	}
	return cost, partners
}
