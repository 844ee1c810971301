package regalloc

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// spill takes the variables out of the registers. One that has a home from [isolate]
// stays there, and is no longer saved and restored.
func spill(f *ir.Func, m Machine, g graph, variables []ir.Value, homes map[ir.Value]ir.Instr) {
	reload := reloads(f, g, variables, homes)
	f.Code = slices.DeleteFunc(f.Code, func(in ir.Instr) bool {
		switch in.Op {
		case ir.OpLoad:
			return reload[in.Dst].Addr == in.Addr
		case ir.OpStore:
			return reload[in.A].Addr == in.Addr
		default:
			return false
		}
	})
	f.Code = throughMemory(f, m, f.Code, reload)
}

// throughMemory rewrites code for variables that have no register. Each use gets a new
// variable that is loaded just before it, and each definition one that is stored just
// after it.
func throughMemory(f *ir.Func, m Machine, original []ir.Instr, reload map[ir.Value]ir.Instr) (code []ir.Instr) {
	var previous map[ir.Value]ir.Value // what the last instruction read
	for _, in := range original {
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
			// Interleaved code reads one constant several times in a row.
			if !m.Folds || load.Op != ir.OpConst {
				loaded[*v] = cmp.Or(loaded[*v], previous[*v])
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
				delete(loaded, *v)
				*v = f.NewValue(f.Kinds[*v])
				stores = append(stores, ir.Instr{Op: ir.OpStore, Addr: load.Addr, A: *v, Weight: in.Weight})
			}
		}
		code = append(append(code, in), stores...)
		if previous = loaded; in.Op.Jumps() {
			previous = nil
		}
	}
	return code
}

// reloads returns the instruction that brings each variable back. Variables of
// one kind that are never live together share a slot.
func reloads(f *ir.Func, g graph, variables []ir.Value, homes map[ir.Value]ir.Instr) map[ir.Value]ir.Instr {
	reload := map[ir.Value]ir.Instr{}
	var tenants [][]ir.Value // by slot
	for _, v := range variables {
		if recipe, ok := f.Recipes[v]; ok {
			reload[v] = recipe
			continue
		}
		if home, ok := homes[v]; ok {
			reload[v] = home
			continue
		}
		clashes := func(w ir.Value) bool { return f.Kinds[w] != f.Kinds[v] || g[v].Has(int(w)) }
		if i := slices.IndexFunc(tenants, func(t []ir.Value) bool { return !slices.ContainsFunc(t, clashes) }); i >= 0 {
			reload[v], tenants[i] = reload[tenants[i][0]], append(tenants[i], v)
		} else {
			reload[v], tenants = ir.Instr{Op: ir.OpLoad, Addr: f.Slot(f.Kinds[v])}, append(tenants, []ir.Value{v})
		}
	}
	return reload
}
