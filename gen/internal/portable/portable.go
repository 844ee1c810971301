// Package portable is the back end that writes Go, one lane to a vector.
//
// Its output checks every index, and allocates no registers, so it is also the
// yardstick for the other back ends. A mask is an int64 of all ones or all
// zeros: selecting by arithmetic keeps the kernels as free of branches as they
// are in assembly.
package portable

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// Target describes plain Go.
var Target = ir.Target{Width: 1, Preempted: true, InFlight: 1}

// Helpers is the source of the functions that kernels call. A package needs it once.
const Helpers = `
// truth turns a condition into a mask.
func truth(condition bool) int64 {
	var bit int64
	if condition {
		bit = 1
	}
	return -bit
}

// blend returns a if the mask is set and b if it is not.
func blend(mask, a, b int64) int64 { return b ^ (a^b)&mask }
`

// A File collects kernels into the declarations of one Go file.
type File struct{ text bytes.Buffer }

// Declarations returns the functions that were added, unformatted.
func (file *File) Declarations() string { return file.text.String() }

// Add compiles f as the function symbol(k *frame.Name).
func (file *File) Add(symbol string, f *ir.Func) error {
	f.LowerYields()
	e := newEmitter(f)
	fmt.Fprintf(&file.text, "\nfunc %s(k *frame.%s) {\n%s", symbol, f.Name, e.declarations())
	for i := range f.Code {
		statement := e.statement(&f.Code[i])
		if statement == "" {
			return fmt.Errorf("%s, instruction %d: the operation has no form for these operands", symbol, i)
		}
		file.text.WriteString(statement + "\n")
	}
	file.text.WriteString("}\n")
	return nil
}

// An emitter writes one function.
type emitter struct {
	f     *ir.Func
	types []string // the Go type of each variable that is read
}

func newEmitter(f *ir.Func) *emitter {
	e := &emitter{f, make([]string, len(f.Kinds))}
	for i := range f.Code {
		for _, v := range f.Code[i].Uses() {
			e.types[*v] = e.typeOf(*v)
		}
	}
	return e
}

func (e *emitter) typeOf(v ir.Value) string {
	switch e.f.Kinds[v] {
	case ir.KindSlice:
		return e.f.Recipes[v].Field.GoType()
	case ir.KindFloats:
		return "float64"
	default:
		return "int64"
	}
}

// name returns a variable's name, whose letter tells its kind.
func (e *emitter) name(v ir.Value) string {
	if e.types[v] == "" {
		return "_"
	}
	letters := [...]string{ir.KindInt: "n", ir.KindSlice: "s", ir.KindInts: "i", ir.KindFloats: "f", ir.KindMask: "m"}
	return fmt.Sprint(letters[e.f.Kinds[v]], int(v))
}

// declarations declares all variables, ahead of any goto.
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

func (e *emitter) statement(in *ir.Instr) string {
	jump := fmt.Sprintf("goto L%d", in.Label)
	switch in.Op {
	case ir.OpComment:
		return "\n// " + in.Text
	case ir.OpLabel:
		return fmt.Sprintf("L%d:", in.Label)
	case ir.OpJump:
		return jump
	case ir.OpBranch:
		return when(e.comparison(in), jump)
	case ir.OpBranchAny:
		return when(e.name(in.Mask)+" != 0", jump)
	case ir.OpBranchNone:
		return when(e.name(in.Mask)+" == 0", jump)
	case ir.OpReturn:
		return "return"
	case ir.OpLoad, ir.OpLoadSplat, ir.OpGather:
		return e.load(in)
	case ir.OpStore, ir.OpScatter:
		return e.store(in)
	}
	if value := e.expression(in); value != "" {
		return e.name(in.Dst) + " = " + value
	}
	return ""
}

func when(condition, statement string) string {
	return "if " + condition + " {\n" + statement + "\n}"
}

func (e *emitter) load(in *ir.Instr) string {
	var loads, zeros []string
	for i, v := range in.Defs() {
		place, t := e.element(in.Addr, i)
		loads = append(loads, e.name(*v)+" = "+convert(place, t, e.typeOf(*v)))
		zeros = append(zeros, e.name(*v)+" = 0")
	}
	if in.Mask == 0 {
		return loads[0]
	}
	return when(e.name(in.Mask)+" != 0", strings.Join(loads, "\n")) + " else {\n" + strings.Join(zeros, "\n") + "\n}"
}

func (e *emitter) store(in *ir.Instr) string {
	var stores []string
	for i, v := range []ir.Value{in.A, in.B} {
		if v != 0 {
			place, t := e.element(in.Addr, i)
			stores = append(stores, place+" = "+convert(e.name(v), e.typeOf(v), t))
		}
	}
	if in.Mask == 0 {
		return stores[0]
	}
	return when(e.name(in.Mask)+" != 0", strings.Join(stores, "\n"))
}

// element returns the expression for the element that lies further past an
// address, and its type.
func (e *emitter) element(a ir.Addr, further int) (place, goType string) {
	place = "k." + a.Field.Name
	if a.Base != 0 {
		place = e.name(a.Base)
	}
	_, elem, indexed := strings.Cut(a.Field.GoType(), "]")
	switch offset := a.Offset + further; {
	case !indexed:
		return place, a.Field.GoType()
	case a.Index == 0:
		return fmt.Sprintf("%s[%d]", place, offset), elem
	case offset == 0:
		return fmt.Sprintf("%s[%s]", place, e.name(a.Index)), elem
	default:
		return fmt.Sprintf("%s[%s%+d]", place, e.name(a.Index), offset), elem
	}
}
