package ir

import (
	"cmp"
	"slices"
)

// A Routine is a subroutine within a kernel. It may yield and call other routines, but must not be
// recursive. It may also jump into the main code with [Builder.Goto], and then never returns. Its
// arguments and results are ordinary variables that it shares with its callers.
type Routine struct{ start Label }

// NewRoutine declares a routine. If the routine is called, [Builder.Define] must give it a body.
func (b *Builder) NewRoutine() Routine { return Routine{b.f.NewLabel()} }

// Define emits the body of r. The body is placed after the main code, wherever Define is called.
func (b *Builder) Define(r Routine, body func()) {
	if _, defined := b.callees[r]; defined {
		panic("ir: a routine is defined twice")
	}
	outer := b.calls
	b.calls = nil
	b.emitCold(Frequency{Weight: 1}, func() {
		b.placeLabel(r.start)
		body()
		b.emit(Instr{Op: OpRoutineReturn, Label: r.start})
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

// checkCalls panics if any of the routines in calls, or any that they call in turn, has no body or
// is recursive. The list running holds the routines on the current call stack. It empties the lists
// in b.callees that it has checked.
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
		b.callees[r] = nil // mark r's callees as checked
	}
}

// LowerCalls replaces calls and returns with jumps. A call stores the number of its call site in
// the frame. A return loads that number into scratch, and branches on it. Machine calls will not
// do: Go could not trace a stack with such a return address on it, and a yield would lose the
// address.
func (f *Func) LowerCalls(scratch Value) {
	callSites := map[Label][]int{} // from a routine's label to the indexes in f.Code of its calls
	for i := range f.Code {
		if in := &f.Code[i]; in.Op == OpCall {
			callSites[in.Label] = append(callSites[in.Label], i)
		}
	}
	if len(callSites) == 0 {
		return
	}
	// siteSlots gives each routine with several call sites the word that holds the current site's
	// number. returnLabels gives each call, by its index, the label that follows it. The sites are
	// sorted so that a return tests for the most frequent first.
	siteSlots, returnLabels := map[Label]Addr{}, map[int]Label{}
	for i := range f.Code {
		if in := &f.Code[i]; in.Op == OpCall {
			returnLabels[i] = f.NewLabel()
			if sites := callSites[in.Label]; len(sites) > 1 && siteSlots[in.Label].Field == nil {
				siteSlots[in.Label] = f.NewSlot(KindInt)
				slices.SortStableFunc(sites, func(i, j int) int { return cmp.Compare(f.Code[j].Weight, f.Code[i].Weight) })
			}
		}
	}

	code := make([]Instr, 0, len(f.Code)+4*len(returnLabels))
	for i, in := range f.Code {
		if in.Op != OpCall && in.Op != OpRoutineReturn {
			code = append(code, in)
			continue
		}
		sites, siteSlot := callSites[in.Label], siteSlots[in.Label]
		if in.Op == OpCall {
			if len(sites) > 1 {
				code = append(code, Instr{Op: OpStore, Addr: siteSlot, Imm: int64(slices.Index(sites, i))})
			}
			code = append(code, Instr{Op: OpJump, Label: in.Label}, Instr{Op: OpLabel, Label: returnLabels[i]})
			continue
		}
		if len(sites) > 1 {
			code = append(code, Instr{Op: OpLoad, Dst: scratch, Addr: siteSlot})
		}
		for n, site := range sites[:len(sites)-1] {
			code = append(code, Instr{Op: OpBranch, Cond: Eq, A: scratch, Imm: int64(n), Label: returnLabels[site]})
		}
		code = append(code, Instr{Op: OpJump, Label: returnLabels[sites[len(sites)-1]]})
	}
	f.Code = code
}

// Suspend returns the code of a yield: it stores point, which must not be 0, in the frame's Resume
// field and returns to Go. Then comes the label at, where Resume is cleared. The caller must begin
// the kernel with a jump to that label if Resume equals point.
func (f *Func) Suspend(point int64, at Label) []Instr {
	resume := Addr{Field: f.Frame.Resume}
	return []Instr{{Op: OpStore, Addr: resume, Imm: point}, {Op: OpReturn}, {Op: OpLabel, Label: at}, {Op: OpStore, Addr: resume}}
}
