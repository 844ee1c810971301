package ir

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/lockstep/lockstep/internal/kernel/exit"
)

// A Builder writes one kernel for one target. Its methods panic on misuse,
// which is a fault in the kernel's source.
type Builder struct {
	Target
	f *Func

	code []Instr
	cold []Instr // unlikely code, placed after the rest

	calls   []Routine             // those of the main code, or of the routine that is being defined
	callees map[Routine][]Routine // of each routine that is defined

	records int32 // how many have been moved
	record  int32 // the number of the one that is being moved, or 0

	budget Int // what is left of the time slice

	comparisons map[Value]Instr // by their results
	complements map[Value]Mask  // the operand of each Not

	// Constants and parameters are made when an instruction first needs them:
	// once before the outermost loop, or just before a use outside any loop.
	templates map[Instr]Value
	context
}

// A context is what depends on the loops and the unlikely code around an instruction.
type context struct {
	Frequency
	hoisted   map[Value]Value // nil outside loops and in unlikely code
	preheader []Instr
	nested    bool // inside a loop or unlikely code
}

// Build runs body to write the kernel with the given name.
func Build(name string, t Target, body func(*Builder)) *Func {
	f := &Func{Name: name, Target: t, Frame: newFrame(), Kinds: []Kind{InMemory: KindInts}, Recipes: map[Value]Instr{}}

	b := &Builder{
		Target: t, f: f, context: context{Frequency: Frequency{Weight: 1}}, callees: map[Routine][]Routine{},
		templates: map[Instr]Value{}, comparisons: map[Value]Instr{}, complements: map[Value]Mask{},
	}
	b.budget = Var(b.Int(timeSlice))
	body(b)
	b.Exit(exit.Done)
	b.checkCalls(b.calls, nil)

	f.Code = slices.Concat(b.code, b.cold)
	f.prune()
	if b.Width > t.Width {
		f.split()
		f.prune()
	}
	return f
}

// Block starts a block of the kernel: the generated code carries its name and
// the caller's line.
func (b *Builder) Block(name string) {
	_, file, line, _ := runtime.Caller(1)
	b.BlockAt(name, filepath.Base(file), line)
}

// BlockAt is Block for a front end that reads its source from a file.
func (b *Builder) BlockAt(name, file string, line int) {
	b.Comment(fmt.Sprintf("%s (%s:%d)", name, file, line))
}

// Comment puts a line of text into the generated code.
func (b *Builder) Comment(text string) { b.emit(Instr{Op: OpComment, Text: text}) }

// Int returns a scalar constant.
func (b *Builder) Int(c int64) Int {
	return Int{b.template(KindInt, Instr{Op: OpConst, Imm: c})}
}

// Ints returns a vector with c in every lane.
func (b *Builder) Ints(c int64) Ints {
	return Ints{b.template(KindInts, Instr{Op: OpConst, Imm: c})}
}

// Floats returns a vector with c in every lane.
func (b *Builder) Floats(c float64) Floats {
	return Floats{b.template(KindFloats, Instr{Op: OpConst, Imm: int64(math.Float64bits(c))})}
}

// AllLanes returns the mask of every lane. Operations on it are worked out as
// the kernel is built, so code that is given it comes out unmasked.
func (b *Builder) AllLanes() Mask {
	return Mask{b.template(KindMask, Instr{Op: OpConst, Imm: -1})}
}

// NoLanes returns the empty mask.
func (b *Builder) NoLanes() Mask { return Mask{b.template(KindMask, Instr{Op: OpConst})} }

// Iota returns the vector 0, 1, 2, ...
func (b *Builder) Iota() Ints { return Ints{b.template(KindInts, Instr{Op: OpIota})} }

// template returns a stand-in for the result of recipe, which emit replaces.
func (b *Builder) template(k Kind, recipe Instr) value {
	key := recipe
	key.Dst = Value(k) // equal bits of different kinds are different constants
	v, ok := b.templates[key]
	if !ok {
		v = b.f.NewValue(k)
		b.templates[key] = v
		b.f.Recipes[v] = recipe
	}
	return value{b, v}
}

// def emits an instruction that writes a new variable.
func (b *Builder) def(k Kind, in Instr) value {
	in.Dst = b.f.NewValue(k)
	b.emit(in)
	return value{b, in.Dst}
}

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
		*v = b.instantiate(*v)
	}
	in.Float, in.Record, in.Frequency = b.f.Kinds[in.A] == KindFloats, b.record, b.Frequency
	b.code = append(b.code, in)
}

// instantiate turns a template into a variable that is defined at this point.
func (b *Builder) instantiate(v Value) Value {
	recipe, ok := b.f.Recipes[v]
	if !ok {
		return v
	}
	if made, ok := b.hoisted[v]; ok {
		return made
	}
	recipe.Dst = b.f.NewValue(b.f.Kinds[v])
	b.f.Recipes[recipe.Dst] = recipe
	recipe.Frequency = b.Frequency
	if b.hoisted != nil {
		b.hoisted[v] = recipe.Dst
		b.preheader = append(b.preheader, recipe)
	} else {
		recipe.Record = b.record
		b.code = append(b.code, recipe)
	}
	return recipe.Dst
}

// capture returns what body emits, and keeps it out of the kernel.
func (b *Builder) capture(body func()) []Instr {
	outer := b.code
	b.code = nil
	body()
	inner := b.code
	b.code = outer
	return inner
}

// Interleave runs body(0) to body(n-1) and deals their instructions out in
// turn, so that one chain's latency hides behind the others' work. The bodies
// must be straight-line code, and none may read what another writes.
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
