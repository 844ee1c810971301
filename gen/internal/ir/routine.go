package ir

// A Routine is code that several places in a kernel share. It has all the registers to
// itself, as a call saves the caller's. So it may use no variable from outside, and its
// arguments must pass through memory. It may neither yield nor call.
type Routine struct{ start Label }

// Routine writes a routine, out of the way of the code that is being written.
func (b *Builder) Routine(body func()) Routine {
	r := Routine{b.f.NewLabel()}
	b.aside(1, false, func() {
		b.place(r.start)
		body()
		b.emit(Instr{Op: OpGoBack})
	})
	return r
}

// Call runs a routine.
func (b *Builder) Call(r Routine) { b.emit(Instr{Op: OpCall, Label: r.start}) }
