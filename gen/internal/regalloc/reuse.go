package regalloc

import (
	"cmp"
	"slices"

	"golang.org/x/tools/container/intsets"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A spilled variable is loaded for each use, even just after it was stored, and that
// takes a vector about ten cycles. Yet registers run short only here and there. So once
// all have theirs, reuse keeps a slot's value in any register that is free until the
// next load, which becomes a move from a register to itself. Other moves between
// short-lived variables go the same way.

// A span is variables with one register, which they hold after each instruction from
// the first up to the last.
type span struct {
	variables   []ir.Value
	first, last int
}

// A chance is an instruction whose result a variable has already.
type chance struct {
	at, gap int
	source  ir.Value
}

type reuser struct {
	f         *ir.Func
	m         Machine
	registers []int
	busy      [mask + 1][]uint64 // the registers in use after each instruction
	spans     map[ir.Value]*span // of the variables that no label or jump lies across
	rejoins   map[ir.Label]int   // the jump back to each label that only ends unlikely code
}

func reuse(f *ir.Func, m Machine, registers []int) {
	r := &reuser{f: f, m: m, registers: registers}
	r.survey()
	reloads := map[int][]ir.Instr{}
	for _, c := range r.chances() {
		in := &f.Code[c.at]
		// Unlikely code on the way may change both the register and the slot, so it ends by
		// loading the one from the other. Only one slot can have the register there.
		var labels []int
		for i := c.at - c.gap; i < c.at; i++ {
			if f.Code[i].Op == ir.OpLabel {
				labels = append(labels, i)
			}
		}
		if s := r.spans[c.source]; s == nil || len(labels) > 0 && s.last > labels[0] || !r.join(c.source, in.Dst) || in.Op == ir.OpMove {
			continue
		}
		for _, i := range labels {
			jump := r.rejoins[f.Code[i].Label]
			reloads[jump] = append(reloads[jump], ir.Instr{Op: ir.OpLoad, Dst: c.source, Addr: in.Addr, Weight: f.Code[jump].Weight})
		}
		*in = ir.Instr{Op: ir.OpMove, Dst: in.Dst, A: c.source, Weight: in.Weight}
	}
	var code []ir.Instr
	for i, in := range f.Code {
		code = append(append(code, reloads[i]...), in)
	}
	f.Code = code
}

func (r *reuser) survey() {
	f := r.f
	for c := range r.busy {
		r.busy[c] = make([]uint64, len(f.Code))
	}
	far := new(intsets.Sparse)
	var values []int
	f.WalkLive(func(i int, live *intsets.Sparse) {
		in := &f.Code[i]
		values = live.AppendTo(values[:0])
		for _, v := range in.Defs() {
			values = append(values, int(*v))
		}
		for _, v := range values {
			r.busy[r.m.classOf(f.Kinds[v])][i] |= 1 << r.registers[v]
		}
		if in.Op == ir.OpLabel || in.Op.Jumps() {
			far.UnionWith(live)
		}
	})

	r.spans, r.rejoins = map[ir.Value]*span{}, map[ir.Label]int{}
	jumps := map[ir.Label]int{}
	for i := range f.Code {
		in := &f.Code[i]
		for _, v := range in.Uses() {
			if s := r.spans[*v]; s != nil {
				s.last = max(s.last, i)
			}
		}
		for _, v := range in.Defs() {
			if _, remade := f.Recipes[*v]; remade || r.spans[*v] != nil {
				far.Insert(int(*v))
			}
			r.spans[*v] = &span{[]ir.Value{*v}, i, i + 1}
		}
		if in.Op.Jumps() || in.Op == ir.OpCall {
			jumps[in.Label]++
			r.rejoins[in.Label] = i
		}
	}
	for _, v := range far.AppendTo(nil) {
		delete(r.spans, ir.Value(v))
	}
	for _, in := range f.Code {
		if in.Op != ir.OpLabel {
			continue
		}
		if jump := f.Code[r.rejoins[in.Label]]; jumps[in.Label] != 1 || jump.Op != ir.OpJump || jump.Weight >= in.Weight/64 {
			delete(r.rejoins, in.Label)
		}
	}
}

// chances returns the nearest first.
func (r *reuser) chances() (chances []chance) {
	type holding struct {
		variable ir.Value
		since    int
	}
	slots := map[int]holding{}
	for i, in := range r.f.Code {
		_, rejoins := r.rejoins[in.Label]
		switch isSlot := r.f.IsSlot(in.Addr); {
		case in.Op == ir.OpLabel && !rejoins, in.Op.Stops(), in.Op == ir.OpYield, in.Op == ir.OpCall:
			clear(slots)
		case in.Op == ir.OpMove:
			chances = append(chances, chance{at: i, source: in.A})
		case isSlot && in.Op == ir.OpStore:
			slots[in.Offset] = holding{in.A, i}
		case isSlot && in.Op == ir.OpLoad:
			if h, ok := slots[in.Offset]; ok {
				chances = append(chances, chance{i, i - h.since, h.variable})
			}
			slots[in.Offset] = holding{in.Dst, i}
		}
	}
	slices.SortStableFunc(chances, func(a, b chance) int { return cmp.Compare(a.gap, b.gap) })
	return chances
}

// join gives the spans of two variables with the same value one register, if there is
// one to be had.
func (r *reuser) join(v, w ir.Value) bool {
	a, b, class := r.spans[v], r.spans[w], r.m.classOf(r.f.Kinds[v])
	if a == nil || b == nil || class != r.m.classOf(r.f.Kinds[w]) {
		return false
	}
	busy, both := r.busy[class], &span{slices.Concat(a.variables, b.variables), min(a.first, b.first), max(a.last, b.last)}
	own := func(s *span, i int) uint64 {
		if s.first <= i && i < s.last {
			return 1 << r.registers[s.variables[0]]
		}
		return 0
	}
	var taken uint64
	for i := both.first; i < both.last; i++ {
		taken |= busy[i] &^ own(a, i) &^ own(b, i)
	}
	// The colouring took the lowest registers first, so the highest are free the longest.
	choices := append(slices.Clone(r.m.registers(r.f.Kinds[v])), r.registers[w], r.registers[v])
	for _, register := range slices.Backward(choices) {
		if taken>>register&1 != 0 {
			continue
		}
		for i := both.first; i < both.last; i++ {
			busy[i] = busy[i]&^own(a, i)&^own(b, i) | 1<<register
		}
		for _, variable := range both.variables {
			r.registers[variable], r.spans[variable] = register, both
		}
		return true
	}
	return false
}
