// Package neon is the back end for arm64: it compiles the kernels of package ir to Go assembly.
// Go's assembler lacks most vector arithmetic, so encode.go encodes those instructions as WORDs,
// which the output wraps in macros.
//
// A vector has two lanes. A mask is a vector whose active lanes are all ones. A kernel's one
// argument is its frame, a Go struct whose array State is its working storage ([ir.Frame]). The
// emitter names a general register by a string, such as "R3", and a vector register by its number.
package neon

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lockstep/lockstep/gen/internal/accessgroup"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/listing"
	"github.com/lockstep/lockstep/gen/internal/regalloc"
)

// Target describes NEON.
var Target = ir.Target{Width: 2, Registers: 30, InFlight: 4, PairBelow: 23}

// The registers that are reserved, and never allocated to a variable. R18 and R27 to R30 belong to
// the platform, the assembler and the runtime.
const (
	frameReg     = "R0"  // points to the kernel's frame
	indexedReg   = "R23" // the latest sum of a base and an index
	stateReg     = "R24" // points to State; a vector's offset from here is a multiple of 16, which one instruction can encode
	constantsReg = "R25" // points to the section's constants

	// The temporaries, which the code for any IR instruction may overwrite.
	tmp0, tmp1, tmp2       = "R16", "R17", "R26"
	vectorTmp0, vectorTmp1 = 30, 31
)

// addressRegs hold the two lanes' addresses for each open access group, indexed by
// [accessgroup.Group.Slot] and then by lane.
var addressRegs = [...][2]string{{"R19", "R20"}, {"R21", "R22"}}

// machine describes the allocatable registers to package regalloc: R1 to R15, and V0 to V29. Its
// scratch registers are tmp2 and vectorTmp0.
func machine() regalloc.Machine {
	m := regalloc.Machine{General: regalloc.Bank{Scratch: 26}, Vector: regalloc.Bank{Scratch: vectorTmp0}}
	for r := range vectorTmp0 {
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
	used      map[opcode]bool // the opcodes whose macros the text needs
	constants [][2]int64
}

// Add compiles f as the function symbol(k *frameType). It rewrites f's code, and may enlarge its
// frame's State.
func (s *Section) Add(symbol, frameType string, f *ir.Func) error {
	if s.used == nil {
		s.used = map[opcode]bool{}
	}
	e := &emitter{Section: s, f: f}
	regalloc.Coalesce(f, machine())
	e.groups = accessgroup.Find(f, len(addressRegs), isGrouped)
	e.registers = regalloc.Allocate(f, machine())

	s.text.Function(symbol, frameType, 0)
	e.emit("MOVD k+0(FP), %s", frameReg)
	e.emit("ADD $%d, %s, %s", f.Frame.State.ByteOffset, frameReg, stateReg)
	if slices.ContainsFunc(f.Code, e.readsConstant) {
		e.emit("MOVD $constants<>(SB), %s", constantsReg)
	}
	idioms := listing.Idioms(f.Code)
	for i := range f.Code {
		in := &f.Code[i]
		if idiom, starts := idioms[i]; starts {
			s.text.Begin(idiom)
		}
		if !e.instruction(in) {
			return fmt.Errorf("%s, instruction %d: the operation is not supported for these operands", symbol, i)
		}
		if in.Op == ir.OpLabel || in.Writes(e.indexedAddr.Base) || in.Writes(e.indexedAddr.Index) {
			e.indexedAddr = ir.Addr{} // indexedReg may be out of date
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
	f           *ir.Func
	registers   []int // the register number of each variable
	groups      *accessgroup.Table
	indexedAddr ir.Addr // the address in indexedReg, without an offset
	dummy       ir.Addr // two words that inactive lanes access, except in access groups
}

// emit writes an instruction that Go's assembler knows.
func (e *emitter) emit(format string, args ...any) { e.text.Instruction(fmt.Sprintf(format, args...)) }

// emitVector writes a vector instruction through its macro. d is the destination register and n the
// first source. third is the second source or a shift count, and is ignored if op has only two
// operands.
func (e *emitter) emitVector(op opcode, d, n, third int) {
	e.used[op] = true
	if op.thirdOperand() == "" {
		e.emit("%s(%d, %d)", op.name, d, n)
	} else {
		e.emit("%s(%d, %d, %d)", op.name, d, n, third)
	}
}

// scalarReg returns the register of a scalar.
func (e *emitter) scalarReg(v ir.Value) string { return "R" + strconv.Itoa(e.registers[v]) }

// vectorReg returns the register of a vector or mask. An active lane of a mask is all ones.
func (e *emitter) vectorReg(v ir.Value) int { return e.registers[v] }

var conditions = [...]string{
	ir.Eq: "EQ", ir.Ne: "NE", ir.Lt: "LT", ir.Ge: "GE", ir.Le: "LE", ir.Gt: "GT", ir.Below: "LO", ir.NotBelow: "HS",
}

// instruction emits the machine code for one IR instruction. It returns false if NEON has no code
// for that operation and operands.
func (e *emitter) instruction(in *ir.Instr) bool {
	switch in.Op {
	case ir.OpComment:
		e.text.Comment(in.Text)
	case ir.OpLabel:
		e.text.Label(listing.LabelName(in.Label))
	case ir.OpJump:
		e.emit("B %s", listing.LabelName(in.Label))
	case ir.OpBranch:
		e.emit("CMP %s, %s", e.operandB(in), e.scalarReg(in.A))
		e.emit("B%s %s", conditions[in.Cond], listing.LabelName(in.Label))
	case ir.OpBranchAny:
		e.testMasks(in)
		e.emit("CBNZ %s, %s", tmp0, listing.LabelName(in.Label))
	case ir.OpBranchNone:
		e.testMasks(in)
		e.emit("CBZ %s, %s", tmp0, listing.LabelName(in.Label))
	case ir.OpReturn:
		e.emit("RET")
	case ir.OpPrefetch:
		e.emit("MOVD $%s, %s", e.address(in.Addr), tmp0)
		e.emit("PRFM (%s), PLDL1KEEP", tmp0)
	case ir.OpLoad, ir.OpGather:
		e.load(in)
	case ir.OpStore, ir.OpScatter, ir.OpScatterNarrow:
		e.store(in)
	default:
		if e.f.Kinds[in.Dst].Scalar() {
			return e.scalar(in)
		}
		return e.vector(in)
	}
	return true
}
