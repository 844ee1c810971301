package ir

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/exit"
)

// A Builder writes one kernel for one target. Its methods panic on misuse, which is a bug in the
// kernel's source.
type Builder struct {
	Target // the target as the kernel's source sees it: after Pair, Width is twice f.Target.Width
	f      *Func

	code []Instr
	cold []Instr // out-of-line code and routines, which are placed after the main code

	calls   []Routine             // the routines called by the main code, or by the routine being defined
	callees map[Routine][]Routine // the routines called by each defined routine

	recordCount       int32 // calls of GatherWords and ScatterWords so far
	currentRecordCall int32 // the value for Instr.RecordCall during such a call, and otherwise 0

	budget Int // what is left of the time slice; see Poll

	comparisons map[Value]Instr // from a comparison's mask to the comparison, for Mask.Within
	complements map[Value]Mask  // from the result of a Mask.Not to its operand, for Mask.Within

	// lazyValues maps the instruction that computes a constant or a parameter to its placeholder.
	// The instruction is emitted only when another needs the value: once before the outermost loop,
	// or just before a use outside any loop.
	lazyValues map[Instr]Value
	emitContext
}

// An emitContext is the builder's state that depends on the enclosing loops and cold code.
type emitContext struct {
	Frequency
	hoisted   map[Value]Value // from a lazy value to the variable that preheader defines for it; nil if nothing is being hoisted
	preheader []Instr         // the code that will go before the outermost loop
	nested    bool            // inside a loop or unlikely code, where Repeat starts no new preheader
}

// Build runs body to write the kernel with the given name for target t, and ends it with an exit
// for the reason exit.Done. It returns the kernel without dead code, and at t's width even if body
// called [Builder.Pair].
func Build(name string, t Target, body func(*Builder)) *Func {
	f := &Func{Name: name, Target: t, Frame: newFrame(), Kinds: []Kind{InMemory: KindInts}, Remat: map[Value]Instr{}}

	b := &Builder{
		Target: t, f: f, emitContext: emitContext{Frequency: Frequency{Weight: 1}}, callees: map[Routine][]Routine{},
		lazyValues: map[Instr]Value{}, comparisons: map[Value]Instr{}, complements: map[Value]Mask{},
	}
	b.budget = Var(b.Int(timeSlice))
	body(b)
	b.Exit(exit.Done)
	b.checkCalls(b.calls, nil)

	f.Code = slices.Concat(b.code, b.cold)
	f.removeDeadCode()
	if b.Width > t.Width { // body called Pair
		f.splitPairs()
		f.removeDeadCode()
	}
	return f
}

// Block marks the start of a named piece of the kernel, and has no effect on control flow. The
// generated code gets a comment with the name and the caller's file and line.
func (b *Builder) Block(name string) {
	_, file, line, _ := runtime.Caller(1)
	b.BlockAt(name, filepath.Base(file), line)
}

// BlockAt is like Block, with an explicit file and line.
func (b *Builder) BlockAt(name, file string, line int) {
	b.Comment(fmt.Sprintf("%s (%s:%d)", name, file, line))
}

// Comment puts a line of text into the generated code.
func (b *Builder) Comment(text string) { b.emit(Instr{Op: OpComment, Text: text}) }

// Int returns a scalar constant.
func (b *Builder) Int(c int64) Int {
	return Int{b.lazyValue(KindInt, Instr{Op: OpConst, Imm: c})}
}

// Ints returns a vector with c in every lane.
func (b *Builder) Ints(c int64) Ints {
	return Ints{b.lazyValue(KindInts, Instr{Op: OpConst, Imm: c})}
}

// Floats returns a vector with c in every lane.
func (b *Builder) Floats(c float64) Floats {
	return Floats{b.lazyValue(KindFloats, Instr{Op: OpConst, Imm: int64(math.Float64bits(c))})}
}

// AllLanes returns the mask of every lane. The builder simplifies selects, loads and stores on this
// mask, so code that is given it comes out mostly unmasked. A copy made with [Var] is not
// simplified.
func (b *Builder) AllLanes() Mask {
	return Mask{b.lazyValue(KindMask, Instr{Op: OpConst, Imm: -1})}
}

// NoLanes returns the empty mask.
func (b *Builder) NoLanes() Mask { return Mask{b.lazyValue(KindMask, Instr{Op: OpConst})} }

// Iota returns the vector 0, 1, 2, ...
func (b *Builder) Iota() Ints { return Ints{b.lazyValue(KindInts, Instr{Op: OpIota})} }

// lazyValue returns a lazy value: a placeholder for the result of remat, an instruction that
// computes a constant or reads a parameter. It emits nothing. Wherever the placeholder is an
// operand, emit replaces it with a real variable.
func (b *Builder) lazyValue(k Kind, remat Instr) value {
	key := remat
	key.Dst = Value(k) // equal bits of different kinds are different constants
	v, ok := b.lazyValues[key]
	if !ok {
		v = b.f.NewValue(k)
		b.lazyValues[key] = v
		b.f.Remat[v] = remat
	}
	return value{b, v}
}

// def emits an instruction that writes a new variable of kind k, and returns that variable.
func (b *Builder) def(k Kind, in Instr) value {
	in.Dst = b.f.NewValue(k)
	b.emit(in)
	return value{b, in.Dst}
}

// emit appends an instruction. It turns small constant operands into immediates, and materializes
// the other lazy values.
func (b *Builder) emit(in Instr) {
	if c, ok := b.f.SmallConstant(in.B); ok {
		in.B, in.Imm = 0, c
		if in.Op == OpShl || in.Op == OpShr || in.Op == OpSar {
			in.Imm &= 63
		}
	}
	if c, ok := b.f.SmallConstant(in.A); ok && in.Op == OpStore {
		in.A, in.Imm = 0, c
	}
	for v := range in.Uses() {
		*v = b.materialize(*v)
	}
	in.Float, in.RecordCall, in.Frequency = b.f.Kinds[in.A] == KindFloats, b.currentRecordCall, b.Frequency
	b.code = append(b.code, in)
}

// materialize returns a variable that holds v at the current point. If v is a lazy value, it emits
// the defining instruction here or in the loop's preheader.
func (b *Builder) materialize(v Value) Value {
	remat, ok := b.f.Remat[v]
	if !ok {
		return v
	}
	if made, ok := b.hoisted[v]; ok {
		return made
	}
	remat.Dst = b.f.NewValue(b.f.Kinds[v])
	b.f.Remat[remat.Dst] = remat
	remat.Frequency = b.Frequency
	if b.hoisted != nil {
		b.hoisted[v] = remat.Dst
		b.preheader = append(b.preheader, remat)
	} else {
		remat.RecordCall = b.currentRecordCall
		b.code = append(b.code, remat)
	}
	return remat.Dst
}

// capture runs body and returns the code that body emits, instead of appending that code to the
// kernel.
func (b *Builder) capture(body func()) []Instr {
	outer := b.code
	b.code = nil
	body()
	inner := b.code
	b.code = outer
	return inner
}

// Interleave runs body(0) to body(n-1) and emits their instructions in round-robin order, so that
// the latency of each dependency chain overlaps the others' work. The bodies must be straight-line
// code, and none may read what another writes.
func (b *Builder) Interleave(n int, body func(i int)) {
	chains := make([][]Instr, n)
	longest := 0
	for i := range chains {
		chains[i] = b.capture(func() { body(i) })
		longest = max(longest, len(chains[i]))
	}
	for step := range longest {
		for i, chain := range chains {
			if step >= len(chain) || chain[step].Op == OpComment && i > 0 {
				continue
			}
			if op := chain[step].Op; op == OpLabel || op.Jumps() {
				panic("ir: Interleave needs straight-line code")
			}
			b.code = append(b.code, chain[step])
		}
	}
}
