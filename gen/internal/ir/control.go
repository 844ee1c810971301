package ir

import (
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/exit"
)

// How often code runs compared with the code around it. The register
// allocator spills by these.
const (
	loopWeight      = 8
	outOfLineWeight = 1.0 / 8
	unlikelyWeight  = 1.0 / 1024
)

// timeSlice is how much work, in the units of Poll, a kernel does before it
// lets Go preempt it.
const timeSlice = 1 << 15

// A Test is a condition that is the same in all lanes. It reads its variables
// where it is used, not where it is made.
type Test struct{ branch Instr }

// Not returns the opposite test.
func (t Test) Not() Test {
	switch t.branch.Op {
	case OpBranchAny:
		t.branch.Op = OpBranchNone
	case OpBranchNone:
		t.branch.Op = OpBranchAny
	default:
		t.branch.Cond = t.branch.Cond.Not()
	}
	return t
}

// Opposite returns the branch that is taken when this one is not.
func (in *Instr) Opposite(to Label) Instr {
	opposite := Test{*in}.Not().branch
	opposite.Label = to
	return opposite
}

func (b *Builder) branch(t Test, to Label) {
	t.branch.Label = to
	b.emit(t.branch)
}

func (b *Builder) place(l Label) { b.emit(Instr{Op: OpLabel, Label: l}) }

// Scope runs body, which may skip the rest of itself by going to end.
func (b *Builder) Scope(body func(end Label)) {
	end := b.f.NewLabel()
	body(end)
	b.place(end)
}

// Goto leaves a scope.
func (b *Builder) Goto(end Label) { b.emit(Instr{Op: OpJump, Label: end}) }

// GotoIf leaves a scope if t holds.
func (b *Builder) GotoIf(t Test, end Label) { b.branch(t, end) }

// Always is the test that holds. It has no opposite.
func Always() Test { return Test{Instr{Op: OpJump}} }

// If runs body if t holds.
func (b *Builder) If(t Test, body func()) {
	b.Scope(func(end Label) {
		b.branch(t.Not(), end)
		body()
	})
}

// IfElse runs then if t holds, and otherwise if it does not.
func (b *Builder) IfElse(t Test, then, otherwise func()) {
	b.Scope(func(end Label) {
		b.If(t, func() {
			then()
			b.Goto(end)
		})
		otherwise()
	})
}

// Unlikely is If for a body that seldom runs, which is kept out of line.
func (b *Builder) Unlikely(t Test, body func()) {
	b.detour(t, Frequency{b.Weight * unlikelyWeight, b.Depth + 1, true}, body)
}

// OutOfLine is If for a body that may run always or never. It is kept out of line, and
// takes no register from the code around it while it does not run.
func (b *Builder) OutOfLine(t Test, body func()) {
	b.detour(t, Frequency{b.Weight * outOfLineWeight, b.Depth + 1, false}, body)
}

func (b *Builder) detour(t Test, f Frequency, body func()) {
	start, back := b.f.NewLabel(), b.f.NewLabel()
	b.branch(t, start)
	b.aside(f, func() {
		b.place(start)
		body()
		b.Goto(back)
	})
	b.place(back)
}

// aside puts what body emits behind the rest of the kernel, and ahead of what body itself puts aside.
func (b *Builder) aside(f Frequency, body func()) {
	outer, at := b.context, len(b.cold)
	b.context = context{Frequency: f, nested: f.Unlikely}
	code := b.capture(body)
	b.cold, b.context = slices.Insert(b.cold, at, code...), outer
}

// Repeat runs body, and again for as long as the test that it returns holds.
// The constants and parameters of a nest of such loops are made once, before it.
func (b *Builder) Repeat(body func() Test) {
	if b.nested {
		b.RepeatLong(body)
		return
	}
	b.hoisted, b.nested = map[Value]Value{}, true
	loop := b.capture(func() { b.RepeatLong(body) })
	b.code = slices.Concat(b.code, b.preheader, loop)
	b.hoisted, b.preheader, b.nested = nil, nil, false
}

// RepeatLong is Repeat for a body of several loops. It starts no nest, so the
// constants of one of them hold no register while another runs.
func (b *Builder) RepeatLong(body func() Test) {
	b.Weight *= loopWeight
	top := b.f.NewLabel()
	b.place(top)
	b.branch(body(), top)
	b.Weight /= loopWeight
}

// While runs body for as long as test holds. It calls test twice, to write it
// both before the loop and at its foot.
func (b *Builder) While(test func() Test, body func()) {
	b.If(test(), func() {
		b.Repeat(func() Test {
			body()
			return test()
		})
	})
}

// Exit returns to Go for good.
func (b *Builder) Exit(why exit.Reason) {
	Result{b, b.f.Frame.Exit}.Set(b.Int(int64(why)))
	b.emit(Instr{Op: OpReturn})
}

// Yield returns to Go. The next call with the same frame goes on from here with
// every variable intact, and sees the parameters as Go has left them.
func (b *Builder) Yield(why exit.Reason) {
	Result{b, b.f.Frame.Exit}.Set(b.Int(int64(why)))
	b.emit(Instr{Op: OpYield})
}

// Poll accounts for work that takes about cost nanoseconds, and yields when the
// time slice is spent. Every loop without a small bound must reach a Poll.
func (b *Builder) Poll(cost int) {
	if b.Preempted {
		return
	}
	Set(b.budget, b.budget.Plus(-cost))
	b.Unlikely(b.budget.Less(b.Int(0)), func() {
		b.Yield(exit.Preempted)
		Set(b.budget, b.Int(timeSlice))
	})
}
