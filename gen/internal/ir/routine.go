package ir

import (
	"cmp"
	"slices"
)

// A Routine is code that several places in a kernel share. It may yield and call other
// routines, though never itself, and it may leave for good by a Goto into the main code.
// Its arguments and results are variables that both it and its callers use.
type Routine struct{ start Label }

// NewRoutine declares a routine, which [Builder.Define] must write if it is called.
func (b *Builder) NewRoutine() Routine { return Routine{b.f.NewLabel()} }

// Define writes the body of a routine, out of the way of the code that is being written.
func (b *Builder) Define(r Routine, body func()) {
	if _, defined := b.callees[r]; defined {
		panic("ir: a routine is defined twice")
	}
	outer := b.calls
	b.calls = nil
	b.aside(Frequency{Weight: 1}, func() {
		b.place(r.start)
		body()
		b.emit(Instr{Op: OpGoBack, Label: r.start})
	})
	b.callees[r], b.calls = b.calls, outer
}

// Routine declares and defines a routine.
func (b *Builder) Routine(body func()) Routine {
	r := b.NewRoutine()
	b.Define(r, body)
	return r
}

// Call runs a routine.
func (b *Builder) Call(r Routine) {
	b.emit(Instr{Op: OpCall, Label: r.start})
	if !slices.Contains(b.calls, r) {
		b.calls = append(b.calls, r)
	}
}

// checkCalls panics if the calls lead to a routine without a body, or to one that is running.
func (b *Builder) checkCalls(calls, running []Routine) {
	for _, r := range calls {
		callees, defined := b.callees[r]
		switch {
		case !defined:
			panic("ir: a routine is called but not defined")
		case slices.Contains(running, r):
			panic("ir: a routine calls itself")
		}
		b.checkCalls(callees, append(running, r))
		b.callees[r] = nil // they need no second check
	}
}

// LowerCalls rewrites each call as a jump that leaves its number in the frame, and the end
// of each routine as branches on that number, which it loads into scratch. Go could not
// trace a stack with a real return address on it, and a yield would lose the address.
func (f *Func) LowerCalls(scratch Value) {
	callers := map[Label][]int{}
	for i := range f.Code {
		if in := &f.Code[i]; in.Op == OpCall {
			callers[in.Label] = append(callers[in.Label], i)
		}
	}
	if len(callers) == 0 {
		return
	}
	links, backs := map[Label]Addr{}, map[int]Label{}
	for i := range f.Code {
		if in := &f.Code[i]; in.Op == OpCall {
			backs[i] = f.NewLabel()
			if sites := callers[in.Label]; len(sites) > 1 && links[in.Label].Field == nil {
				links[in.Label] = f.Slot(KindInt)
				slices.SortStableFunc(sites, func(i, j int) int { return cmp.Compare(f.Code[j].Weight, f.Code[i].Weight) })
			}
		}
	}

	code := make([]Instr, 0, len(f.Code)+4*len(backs))
	for i, in := range f.Code {
		if in.Op != OpCall && in.Op != OpGoBack {
			code = append(code, in)
			continue
		}
		sites, link := callers[in.Label], links[in.Label]
		if in.Op == OpCall {
			if len(sites) > 1 {
				code = append(code, Instr{Op: OpStore, Addr: link, Imm: int64(slices.Index(sites, i))})
			}
			code = append(code, Instr{Op: OpJump, Label: in.Label}, Instr{Op: OpLabel, Label: backs[i]})
			continue
		}
		if len(sites) > 1 {
			code = append(code, Instr{Op: OpLoad, Dst: scratch, Addr: link})
		}
		for n, site := range sites[:len(sites)-1] {
			code = append(code, Instr{Op: OpBranch, Cond: Eq, A: scratch, Imm: int64(n), Label: backs[site]})
		}
		code = append(code, Instr{Op: OpJump, Label: backs[sites[len(sites)-1]]})
	}
	f.Code = code
}

// Suspend returns the code that notes a resume point in the frame, returns to Go, and goes
// on at a label. The kernel must open with a jump to that label if it finds the point noted.
func (f *Func) Suspend(point int64, at Label) []Instr {
	resume := Addr{Field: f.Frame.Resume}
	return []Instr{{Op: OpStore, Addr: resume, Imm: point}, {Op: OpReturn}, {Op: OpLabel, Label: at}, {Op: OpStore, Addr: resume}}
}
