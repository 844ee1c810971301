package ir

// A Routine is code that several places in a kernel share. It may yield and call other
// routines, though never itself, and it may leave for good by a Goto into the main code.
// Its arguments and results are variables that both it and its callers use.
type Routine struct{ start Label }

// NewRoutine declares a routine, which [Builder.Define] must write if it is called.
func (b *Builder) NewRoutine() Routine { return Routine{b.f.NewLabel()} }

// Define writes the body of a routine, out of the way of the code that is being written.
func (b *Builder) Define(r Routine, body func()) {
	b.aside(1, false, func() {
		b.place(r.start)
		body()
		b.emit(Instr{Op: OpGoBack, Label: r.start})
	})
}

// Routine declares and defines a routine.
func (b *Builder) Routine(body func()) Routine {
	r := b.NewRoutine()
	b.Define(r, body)
	return r
}

// Call runs a routine.
func (b *Builder) Call(r Routine) { b.emit(Instr{Op: OpCall, Label: r.start}) }

// LowerCalls rewrites each call as a jump that notes where to come back to.
func (f *Func) LowerCalls() {
	sites, links := map[Label][]Label{}, map[Label]Value{}
	var code []Instr
	for _, in := range f.Code {
		if in.Op != OpCall {
			code = append(code, in)
			continue
		}
		if links[in.Label] == 0 {
			links[in.Label] = f.NewValue(KindInt)
		}
		back := f.NewLabel()
		note, jump, label := in, in, in
		note.Op, note.Dst, note.Imm, note.Label = OpConst, links[in.Label], int64(len(sites[in.Label])), 0
		jump.Op, label.Op, label.Label = OpJump, OpLabel, back
		code, sites[in.Label] = append(code, note, jump, label), append(sites[in.Label], back)
	}
	f.Code = nil
	for _, in := range code {
		if in.Op != OpGoBack {
			f.Code = append(f.Code, in)
			continue
		}
		for i, back := range sites[in.Label] {
			branch := Instr{Op: OpBranch, Cond: Eq, A: links[in.Label], Imm: int64(i), Label: back, Weight: in.Weight}
			if i == len(sites[in.Label])-1 {
				branch.Op, branch.A = OpJump, 0
			}
			f.Code = append(f.Code, branch)
		}
	}
	f.prune()
}
