package ir

import (
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/exit"
)

// How often code is estimated to run, relative to the code around it. The register allocator uses
// these weights to choose what to spill.
const (
	loopWeight      = 8
	outOfLineWeight = 1.0 / 8
	unlikelyWeight  = 1.0 / 1024
)

// timeSlice is how much work, in the estimated nanoseconds that [Builder.Poll] counts, a kernel
// does before it lets Go preempt it.
const timeSlice = 1 << 15

// A Test is a branch condition, which has one value for all lanes. Its variables are read where a
// branch uses it, not where it is created, so one Test can serve before and after an assignment.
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

// Opposite returns a branch to the given label that is taken exactly when this branch is not.
func (in *Instr) Opposite(to Label) Instr {
	opposite := Test{*in}.Not().branch
	opposite.Label = to
	return opposite
}

func (b *Builder) branch(t Test, to Label) {
	t.branch.Label = to
	b.emit(t.branch)
}

func (b *Builder) placeLabel(l Label) { b.emit(Instr{Op: OpLabel, Label: l}) }

// Scope runs body, and defines the label end after it. The body can exit early with [Builder.Goto]
// or [Builder.GotoIf].
func (b *Builder) Scope(body func(end Label)) {
	end := b.f.NewLabel()
	body(end)
	b.placeLabel(end)
}

// Goto jumps to the end of a scope.
func (b *Builder) Goto(end Label) { b.emit(Instr{Op: OpJump, Label: end}) }

// GotoIf jumps to the end of a scope if t holds.
func (b *Builder) GotoIf(t Test, end Label) { b.branch(t, end) }

// Always returns a test that always holds. It must not be negated.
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

// Unlikely is like If, for a body that seldom runs. The body is placed after the main code.
func (b *Builder) Unlikely(t Test, body func()) {
	b.coldBranch(t, Frequency{b.Weight * unlikelyWeight, b.ColdDepth + 1, true}, body)
}

// OutOfLine is like If, for a body that runs often in some calls of the kernel and never in others.
// The body is placed after the main code, and takes no register from the surrounding code while it
// does not run.
func (b *Builder) OutOfLine(t Test, body func()) {
	b.coldBranch(t, Frequency{b.Weight * outOfLineWeight, b.ColdDepth + 1, false}, body)
}

// coldBranch emits a branch on t to body, which is placed in the cold code with frequency f and
// jumps back when it ends.
func (b *Builder) coldBranch(t Test, f Frequency, body func()) {
	start, rejoin := b.f.NewLabel(), b.f.NewLabel()
	b.branch(t, start)
	b.emitCold(f, func() {
		b.placeLabel(start)
		body()
		b.Goto(rejoin)
	})
	b.placeLabel(rejoin)
}

// emitCold appends the code that body emits to the cold code, with frequency f. It goes ahead of
// any cold code that is nested within body.
func (b *Builder) emitCold(f Frequency, body func()) {
	outer, at := b.emitContext, len(b.cold)
	b.emitContext = emitContext{Frequency: f, nested: f.Unlikely}
	code := b.capture(body)
	b.cold, b.emitContext = slices.Insert(b.cold, at, code...), outer
}

// Repeat emits a do-while loop: it runs body, and repeats while the test that body returns holds.
// The constants and parameters used in a nest of such loops are loaded once, before the outermost.
// Cold code is not part of the nest, and unlikely code loads them at each use.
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

// RepeatLong is like Repeat, for a body that consists of several loops. It hoists no constants
// itself, so unless a Repeat encloses it, the constants of one inner loop occupy no register while
// another loop runs.
func (b *Builder) RepeatLong(body func() Test) {
	b.Weight *= loopWeight
	top := b.f.NewLabel()
	b.placeLabel(top)
	b.branch(body(), top)
	b.Weight /= loopWeight
}

// While runs body for as long as test holds. It calls test twice, to emit the condition both before
// the loop and at its end.
func (b *Builder) While(test func() Test, body func()) {
	b.If(test(), func() {
		b.Repeat(func() Test {
			body()
			return test()
		})
	})
}

// Exit returns to Go with the reason why. The kernel cannot be resumed.
func (b *Builder) Exit(why exit.Reason) {
	Result{b, b.f.Frame.Exit}.Set(b.Int(int64(why)))
	b.emit(Instr{Op: OpReturn})
}

// Yield suspends the kernel and returns to Go with the reason why. The next call with the same
// frame resumes here with every variable intact, and sees the parameters as Go has left them.
func (b *Builder) Yield(why exit.Reason) {
	Result{b, b.f.Frame.Exit}.Set(b.Int(int64(why)))
	b.emit(Instr{Op: OpYield})
}

// Poll subtracts cost, an estimate of work in nanoseconds, from the time slice, and yields when the
// slice is used up, because Go cannot preempt assembly. Every loop without a small bound must reach
// a Poll. It emits nothing for a [Target.Preemptible] target.
func (b *Builder) Poll(cost int) {
	if b.Preemptible {
		return
	}
	b.Charge(cost)
	b.Unlikely(b.budget.Less(b.Int(0)), func() {
		b.Yield(exit.Preempted)
		Set(b.budget, b.Int(timeSlice))
	})
}

// Charge subtracts cost from the time slice as [Builder.Poll] does, and leaves it to the next Poll to yield.
func (b *Builder) Charge(cost int) {
	if !b.Preemptible {
		Set(b.budget, b.budget.Plus(-cost))
	}
}
