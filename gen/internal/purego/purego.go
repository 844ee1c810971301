// Package purego is the back end that writes a kernel's pure-Go form: generated Go that does what
// the assembly does, with one lane to a vector. In that code, k is the kernel's frame.
// A model's steps are the exception: package treetogo writes their pure-Go form.
//
// The output checks every index into a slice other than [ir.Heap], and does not go through the
// register allocator, so it also serves as the reference for the other back ends. A mask is an
// int64 of all ones or all zeros, and selection is done by arithmetic, so the kernels have as few
// branches as they do in assembly, apart from masked loads and stores.
package purego

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Target describes the pure-Go form, and Counting the variant that counts blocks for a profile.
var (
	Target   = ir.Target{Width: 1, Registers: 12, Preemptible: true, InFlight: 1}
	Counting = ir.Target{Width: 1, Registers: 12, Preemptible: true, InFlight: 1, Counting: true}
)

// helpers is the source of the functions that generated code calls. $ stands for
// [File.Prefix].
const helpers = `
// $truth turns a condition into a mask.
func $truth(condition bool) int64 {
	var bit int64
	if condition {
		bit = 1
	}
	return -bit
}

// $blend returns a if the mask is set and b if it is not.
func $blend(mask, a, b int64) int64 { return b ^ (a^b)&mask }

// $below compares a and b as unsigned integers.
func $below(a, b int64) bool { return uint64(a) < uint64(b) }
`

// Helpers returns the source of the functions that kernels call. A package
// needs it once.
func Helpers(prefix string) string { return strings.ReplaceAll(helpers, "$", prefix) }

// A File collects kernels into the declarations of one Go file.
type File struct {
	// Prefix comes before the names of the helpers and of the packages math, bits and rt, so that
	// they cannot collide with names in a user's package.
	Prefix string
	// Exit replaces the qualifier "exit." before the names of package exit.
	Exit string

	text bytes.Buffer
}

// Declarations returns the functions that were added, unformatted.
func (file *File) Declarations() string { return file.text.String() }

// Add compiles f as the function symbol(k *frameType). It rewrites f's code, and may enlarge its
// frame's State.
func (file *File) Add(symbol, frameType string, f *ir.Func) error {
	f.LowerCalls(f.NewValue(ir.KindInt))
	lowerYields(f)
	f.CleanUp()
	e, names := newEmitter(f), strings.NewReplacer("$", file.Prefix, "exit.", file.Exit)
	fmt.Fprintf(&file.text, "\nfunc %s(k *%s) {\n%s", symbol, frameType, e.declarations())
	for i := range f.Code {
		if in := &f.Code[i]; in.Op.Pure() && e.types[in.Dst] == "" && e.types[in.Dst2] == "" || in.Op == ir.OpMove && in.Dst == in.A {
			continue // nothing reads its results, or it changes nothing
		}
		statement := e.statement(i)
		if statement == "" {
			return fmt.Errorf("%s, instruction %d: the operation is not supported for these operands", symbol, i)
		}
		if f.Code[i].Op != ir.OpComment {
			statement = names.Replace(statement)
		}
		file.text.WriteString(statement + "\n")
	}
	file.text.WriteString("}\n")
	return nil
}

// An emitter writes one function.
type emitter struct {
	f     *ir.Func
	types []string // by variable, its Go type; "" if the Go code never reads it, and so must not declare it
}

func newEmitter(f *ir.Func) *emitter {
	e := &emitter{f, make([]string, len(f.Kinds))}
	for i := range f.Code {
		for v := range f.Code[i].Uses() {
			if e.fusedComparison(i) == nil && !isHeap(f, *v) { // a fused branch repeats the comparison, and does not read its mask
				e.types[*v] = e.typeOf(*v)
			}
		}
	}
	return e
}

func (e *emitter) typeOf(v ir.Value) string {
	switch e.f.Kinds[v] {
	case ir.KindSlice:
		return e.f.Remat[v].Field.GoType()
	case ir.KindFloats:
		return "float64"
	default:
		return "int64"
	}
}

// name returns the Go name of v, whose first letter shows its kind, or "_" if v is never read.
func (e *emitter) name(v ir.Value) string {
	if e.types[v] == "" {
		return "_"
	}
	letters := [...]string{ir.KindInt: "n", ir.KindSlice: "s", ir.KindInts: "i", ir.KindFloats: "f", ir.KindMask: "m"}
	return fmt.Sprint(letters[e.f.Kinds[v]], int(v))
}

// declarations returns the declarations of all variables. They come first, because a goto must not
// jump over one.
func (e *emitter) declarations() string {
	var text strings.Builder
	for _, t := range []string{"[]uint64", "[]float64", "[]uint32", "int64", "float64"} {
		var names []string
		for v := range e.types {
			if e.types[v] == t {
				names = append(names, e.name(ir.Value(v)))
			}
		}
		for line := range slices.Chunk(names, 16) {
			fmt.Fprintf(&text, "var %s %s\n", strings.Join(line, ", "), t)
		}
	}
	return text.String()
}

// statement returns the Go for instruction i, or "" if there is none for that operation and
// operands.
func (e *emitter) statement(i int) string {
	in := &e.f.Code[i]
	jump := fmt.Sprintf("goto L%d", in.Label)
	switch in.Op {
	case ir.OpComment:
		return "\n// " + in.Text
	case ir.OpLabel:
		return fmt.Sprintf("L%d:", in.Label)
	case ir.OpJump:
		return jump
	case ir.OpBranch:
		return ifStatement(e.comparison(in), jump)
	case ir.OpBranchAny, ir.OpBranchNone:
		return e.maskBranch(i, jump)
	case ir.OpReturn:
		return "return"
	case ir.OpLoad, ir.OpLoadSplat, ir.OpGather:
		return e.load(in)
	case ir.OpStore, ir.OpScatter:
		return e.store(in)
	case ir.OpScatterNarrow:
		return ifStatement(e.name(in.Mask)+" != 0", fmt.Sprintf("$rt.Poke[uint%d](%s, %s)", 8*in.Imm, e.name(in.Index), e.name(in.A)))
	}
	if value := e.expression(in); value != "" {
		return e.name(in.Dst) + " = " + value
	}
	return ""
}

// fusedComparison returns the previous instruction if it is the comparison whose mask instruction i
// branches on, and otherwise nil. Go's compiler makes better code from the comparison than from the
// mask.
func (e *emitter) fusedComparison(i int) *ir.Instr {
	in, before := &e.f.Code[i], &e.f.Code[max(i-1, 0)]
	if in.Op.Jumps() && before.Op == ir.OpCompare && before.Dst == in.Mask {
		return before
	}
	return nil
}

// maskBranch returns the Go for instruction i, a branch on a mask. jump is the goto statement.
func (e *emitter) maskBranch(i int, jump string) string {
	in := &e.f.Code[i]
	yes, no := e.name(in.Mask)+" != 0", e.name(in.Mask)+" == 0"
	if compare := e.fusedComparison(i); compare != nil {
		yes, no = e.comparison(compare), "!("+e.comparison(compare)+")"
	}
	if in.Op == ir.OpBranchAny {
		return ifStatement(yes, jump)
	}
	return ifStatement(no, jump)
}

func ifStatement(condition, statement string) string {
	return "if " + condition + " {\n" + statement + "\n}"
}
