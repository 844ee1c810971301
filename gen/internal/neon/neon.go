// Package neon is the back end for arm64. It writes Go assembly, with vector
// arithmetic encoded by hand as WORDs, behind macros.
package neon

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/listing"
	"github.com/lockstep/lockstep/gen/internal/regalloc"
	"github.com/lockstep/lockstep/gen/internal/runs"
)

// Target describes NEON.
var Target = ir.Target{Width: 2, Registers: 30, InFlight: 4, PairBelow: 23}

// Registers that hold no variable. R18 and R27 to R30 belong to the platform,
// the assembler and the runtime.
const (
	frame     = "R0"
	r0, r1    = "R16", "R17"
	indexed   = "R23" // the latest sum of a base and an index
	state     = "R24" // from here a vector's offset is a multiple of 16, which one instruction can hold
	constants = "R25"
	r2        = "R26"
	v0, v1    = 30, 31
)

// holders keep the addresses of each open run's lanes.
var holders = [...][2]string{{"R19", "R20"}, {"R21", "R22"}}

func machine() regalloc.Machine {
	m := regalloc.Machine{General: regalloc.Bank{Scratch: 26}, Vector: regalloc.Bank{Scratch: v0}}
	for r := range v0 {
		m.Vector.Registers = append(m.Vector.Registers, r)
		if 1 <= r && r <= 15 {
			m.General.Registers = append(m.General.Registers, r)
		}
	}
	return m
}

// A Section collects kernels, with the macros and the constants that they need.
type Section struct {
	text      listing.Writer
	used      map[opcode]bool
	constants [][2]int64
}

// Add compiles f as the function symbol(k *frameType).
func (s *Section) Add(symbol, frameType string, f *ir.Func) error {
	if s.used == nil {
		s.used = map[opcode]bool{}
	}
	e := &emitter{Section: s, f: f}
	regalloc.Coalesce(f, machine())
	e.runs = runs.Find(f, len(holders), inRun)
	e.registers = regalloc.Allocate(f, machine())

	s.text.Function(symbol, frameType, 0)
	e.line("MOVD k+0(FP), %s", frame)
	e.line("ADD $%d, %s, %s", f.Frame.State.Byte, frame, state)
	if slices.ContainsFunc(f.Code, e.readsConstant) {
		e.line("MOVD $constants<>(SB), %s", constants)
	}
	for i := range f.Code {
		in := &f.Code[i]
		if !e.instruction(in) {
			return fmt.Errorf("%s, instruction %d: the operation has no form for these operands", symbol, i)
		}
		if in.Op == ir.OpLabel || in.Writes(e.sum.Base) || in.Writes(e.sum.Index) {
			e.sum = ir.Addr{}
		}
	}
	return nil
}

// Bytes returns the section's text.
func (s *Section) Bytes() []byte {
	text := []byte("\n// Go's assembler lacks most vector instructions. These take the registers' numbers, in Arm's order.\n")
	for _, op := range opcodes {
		if s.used[op] {
			text = append(text, op.macro()...)
		}
	}
	text = append(text, s.text.Bytes()...)
	if len(s.constants) == 0 {
		return text
	}
	text = append(text, '\n')
	for i, vector := range s.constants {
		for lane, word := range vector {
			text = fmt.Appendf(text, "DATA constants<>+%d(SB)/8, $%#x\n", 16*i+8*lane, uint64(word))
		}
	}
	return fmt.Appendf(text, "GLOBL constants<>(SB), RODATA|NOPTR, $%d\n", 16*len(s.constants))
}

// An emitter writes one function.
type emitter struct {
	*Section
	f         *ir.Func
	registers []int
	runs      *runs.Table
	sum       ir.Addr // what the register indexed holds, without an offset
	spare     ir.Addr // two words that inactive lanes outside runs use in place of their own
}

func (e *emitter) line(format string, args ...any) { e.text.Instruction(fmt.Sprintf(format, args...)) }

// word emits an instruction through its macro. One with two operands ignores the third.
func (e *emitter) word(op opcode, d, n, third int) {
	if e.used[op] = true; op.third() == "" {
		e.line("%s(%d, %d)", op.name, d, n)
	} else {
		e.line("%s(%d, %d, %d)", op.name, d, n, third)
	}
}

// r returns the register of a scalar.
func (e *emitter) r(v ir.Value) string { return "R" + strconv.Itoa(e.registers[v]) }

// v returns the register of a vector or mask. An active lane of a mask is all ones.
func (e *emitter) v(v ir.Value) int { return e.registers[v] }

var conditions = [...]string{
	ir.Eq: "EQ", ir.Ne: "NE", ir.Lt: "LT", ir.Ge: "GE", ir.Le: "LE", ir.Gt: "GT", ir.Below: "LO", ir.NotBelow: "HS",
}

// instruction emits in, and reports whether it has a form.
func (e *emitter) instruction(in *ir.Instr) bool {
	switch in.Op {
	case ir.OpComment:
		e.text.Comment(in.Text)
	case ir.OpLabel:
		e.text.Label(listing.LabelName(in.Label))
	case ir.OpJump:
		e.line("B %s", listing.LabelName(in.Label))
	case ir.OpBranch:
		e.line("CMP %s, %s", e.second(in), e.r(in.A))
		e.line("B%s %s", conditions[in.Cond], listing.LabelName(in.Label))
	case ir.OpBranchAny:
		e.testMasks(in)
		e.line("CBNZ %s, %s", r0, listing.LabelName(in.Label))
	case ir.OpBranchNone:
		e.testMasks(in)
		e.line("CBZ %s, %s", r0, listing.LabelName(in.Label))
	case ir.OpReturn:
		e.line("RET")
	case ir.OpPrefetch:
		e.line("MOVD $%s, %s", e.address(in.Addr), r0)
		e.line("PRFM (%s), PLDL1KEEP", r0)
	case ir.OpLoad, ir.OpGather:
		e.load(in)
	case ir.OpStore, ir.OpScatter, ir.OpPoke:
		e.store(in)
	default:
		if e.f.Kinds[in.Dst].Scalar() {
			return e.scalar(in)
		}
		return e.vector(in)
	}
	return true
}
