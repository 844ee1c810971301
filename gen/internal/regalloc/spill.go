package regalloc

import "github.com/lockstep/lockstep/gen/internal/ir"

// spill takes the variables out of the registers. Each use gets a new variable
// that is loaded just before it, and each definition one that is stored just
// after it.
func spill(f *ir.Func, variables []ir.Value) {
	reload := map[ir.Value]ir.Instr{}
	for _, v := range variables {
		recipe, ok := f.Recipes[v]
		if !ok {
			recipe = ir.Instr{Op: ir.OpLoad, Addr: f.Slot(f.Kinds[v])}
		}
		reload[v] = recipe
	}

	var code []ir.Instr
	for _, in := range f.Code {
		if _, spilled := reload[in.Dst]; spilled {
			if _, remade := f.Recipes[in.Dst]; remade {
				continue
			}
		}
		loaded := map[ir.Value]ir.Value{}
		for _, v := range in.Uses() {
			load, spilled := reload[*v]
			if !spilled {
				continue
			}
			if loaded[*v] == 0 {
				load.Dst, load.Weight = f.NewValue(f.Kinds[*v]), in.Weight
				loaded[*v] = load.Dst
				code = append(code, load)
			}
			*v = loaded[*v]
		}
		var stores []ir.Instr
		for _, v := range in.Defs() {
			if load, spilled := reload[*v]; spilled {
				*v = f.NewValue(f.Kinds[*v])
				stores = append(stores, ir.Instr{Op: ir.OpStore, Addr: load.Addr, A: *v, Weight: in.Weight})
			}
		}
		code = append(append(code, in), stores...)
	}
	f.Code = code
}
