package regalloc

import (
	"slices"

	"golang.org/x/tools/container/intsets"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// isolate splits live ranges around the code that is out of line, so that it and the
// rest do not compete for registers. Each variable that is live across the border gets
// a home in the frame. It is saved there on the way in, used from there inside, and
// restored on the way out. The result has the instruction that loads each from its home.
func isolate(f *ir.Func, m Machine) (homes map[ir.Value]ir.Instr) {
	borders := bordersOf(f)
	live := map[ir.Label][]int{}
	f.WalkLive(func(i int, set *intsets.Sparse) {
		if in := &f.Code[i]; in.Op == ir.OpLabel && borders.Has(int(in.Label)) {
			live[in.Label] = set.AppendTo(nil)
		}
	})
	homes = map[ir.Value]ir.Instr{}
	for _, label := range borders.AppendTo(nil) {
		for _, id := range live[ir.Label(label)] {
			v := ir.Value(id)
			if recipe, remade := f.Recipes[v]; remade {
				homes[v] = recipe
			} else if _, housed := homes[v]; !housed {
				homes[v] = ir.Instr{Op: ir.OpLoad, Dst: v, Addr: f.Slot(f.Kinds[v])}
			}
		}
	}

	// Saving and restoring must not sway which variables keep their registers.
	const weight = 1.0 / 1024
	var code, exits []ir.Instr
	exitTo := map[ir.Label]ir.Label{}
	for _, in := range f.Code {
		if !in.OutOfLine {
			code = append(code, in)
			continue
		}
		if target := in.Label; in.Op.Jumps() && borders.Has(int(target)) {
			if _, known := exitTo[target]; !known {
				exitTo[target] = f.NewLabel()
				exits = append(exits, ir.Instr{Op: ir.OpLabel, Label: exitTo[target], Weight: weight})
				for _, v := range live[target] {
					restore := homes[ir.Value(v)]
					restore.Weight = weight
					exits = append(exits, restore)
				}
				exits = append(exits, ir.Instr{Op: ir.OpJump, Label: target, Weight: weight})
			}
			in.Label = exitTo[target]
		}
		code = append(code, throughMemory(f, m, []ir.Instr{in}, homes)...)
		if in.Op != ir.OpLabel {
			continue
		}
		for _, v := range live[in.Label] {
			if _, remade := f.Recipes[ir.Value(v)]; !remade {
				code = append(code, ir.Instr{Op: ir.OpStore, Addr: homes[ir.Value(v)].Addr, A: ir.Value(v), Weight: weight})
			}
		}
	}
	f.Code = slices.Concat(code, exits)
	return homes
}

// bordersOf returns the labels to which code that is out of line jumps from the rest, or the reverse.
func bordersOf(f *ir.Func) *intsets.Sparse {
	var outOfLine, borders intsets.Sparse
	for _, in := range f.Code {
		if in.Op == ir.OpLabel && in.OutOfLine {
			outOfLine.Insert(int(in.Label))
		}
	}
	for _, in := range f.Code {
		if in.Op.Jumps() && in.OutOfLine != outOfLine.Has(int(in.Label)) {
			borders.Insert(int(in.Label))
		}
	}
	return &borders
}

// occurInLine returns the variables that occur in code that is not out of line.
func occurInLine(f *ir.Func) *intsets.Sparse {
	var set intsets.Sparse
	for i := range f.Code {
		if in := &f.Code[i]; !in.OutOfLine {
			for _, v := range append(in.Uses(), in.Defs()...) {
				set.Insert(int(*v))
			}
		}
	}
	return &set
}
