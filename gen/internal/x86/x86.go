// Package x86 is the back end for AVX-512 and AVX2: it compiles the kernels of package ir to Go
// assembly. It does its own instruction selection, takes registers from package regalloc, and uses
// the assembly library avo only to check each instruction's operands.
//
// A kernel's one argument is its frame, a Go struct whose array State is its working storage
// ([ir.Frame]). After [regalloc.Coalesce], a variable's kind tells only its register file: every
// vector is an ir.KindInts, and so is a mask on AVX2.
//
// x86.go has the entry point, [Section.Add], and dispatches on the operation. combine.go and
// fold.go merge instructions before and during register allocation. Most other files emit one
// family of operations each.
package x86

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/accessgroup"
	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/listing"
	"github.com/lockstep/lockstep/gen/internal/regalloc"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// The two targets.
var (
	AVX512 = ir.Target{Width: 8, Registers: 30, Predicated: true, InFlight: 2, PairBelow: 23}
	AVX2   = ir.Target{Width: 4, Registers: 14, InFlight: 2, PairBelow: 32, PairBurst: 16, EmulatesOps: true}
)

// A Section collects the kernels of one target, and their constants.
type Section struct {
	text      listing.Writer
	constants constantPool
}

// NewSection returns an empty section for the target t, which must be AVX512 or AVX2.
func NewSection(t ir.Target) *Section {
	symbol := "y" // names the constants and the macros; see Header
	if t == AVX512 {
		symbol = "z"
	}
	return &Section{text: listing.Writer{MacroSuffix: symbol}, constants: constantPool{symbol: symbol, offsets: map[string]int{}}}
}

// Add compiles f, which was built for the section's target, as the function symbol(k *frameType).
// It rewrites f's code, and may enlarge its frame's State.
func (s *Section) Add(symbol, frameType string, f *ir.Func) error {
	e := &emitter{constants: &s.constants, f: f, avx512: f.Target == AVX512, idioms: map[int]listing.Idiom{}}
	regalloc.Coalesce(f, e.machine())
	e.groups = accessgroup.Find(f, maxOpenGroups, e.isGrouped)
	e.combine()
	e.registers = regalloc.Allocate(f, e.machine())

	locals := 0
	e.emit(x86.MOVQ(operand.NewParamAddr("k", 0), frameReg))
	e.aligned = e.groups != nil || slices.ContainsFunc(f.Code, e.needsAlignedState)
	if e.aligned {
		locals = 8 // the code uses BP, which the assembler saves only if there is a stack frame
		e.alignState()
	}
	if e.groups != nil {
		e.computeDummyAddresses()
	}
	idioms := listing.Idioms(f.Code)
	for code := f.Code; len(code) > 0; code = code[1:] {
		if idiom, starts := idioms[len(f.Code)-len(code)]; starts {
			e.idioms[len(e.nodes)] = idiom
		}
		if len(code) > 1 && e.fuseAddAndBranch(&code[0], &code[1]) {
			code = code[1:]
			continue
		}
		e.commute(&code[0])
		e.instruction(&code[0])
	}
	if e.aligned {
		f.Frame.State.Len += layout.Line - 1 // space for the alignment
	}
	if e.err != nil {
		return fmt.Errorf("%s, %w", symbol, e.err)
	}
	s.text.Function(symbol, frameType, locals)
	printNodes(&s.text, e.nodes, e.idioms)
	return nil
}

// Bytes returns the section's text.
func (s *Section) Bytes() []byte {
	text := bytes.NewBuffer(s.text.Bytes())
	s.constants.print(text)
	return text.Bytes()
}

// An emitter writes one function.
type emitter struct {
	constants   *constantPool
	f           *ir.Func
	nodes       []avo.Node
	idioms      map[int]listing.Idiom // the one that starts at an index of nodes
	avx512      bool
	aligned     bool    // the frame's State is aligned, and addressed through stateReg
	registers   []int   // the register number of each variable
	indexBuffer ir.Addr // see indexBufferAddress
	err         error   // the first error
	groupState
}

// emit appends the instruction that one of avo's constructors returned, or records its error.
func (e *emitter) emit(in *avo.Instruction, err error) {
	if err != nil {
		e.fail(err)
		return
	}
	e.nodes = append(e.nodes, in)
}

// addSuffix adds an opcode suffix, such as Z or BCST, to the last instruction.
func (e *emitter) addSuffix(s string) {
	if e.err == nil {
		last := e.nodes[len(e.nodes)-1].(*avo.Instruction)
		last.Suffixes = append(last.Suffixes, s)
	}
}

func (e *emitter) fail(err error) {
	if e.err == nil {
		e.err = fmt.Errorf("instruction %d: %w", len(e.nodes), err)
	}
}

var errUnsupported = errors.New("the operation is not supported for these operands")

func label(l ir.Label) operand.LabelRef { return operand.LabelRef(listing.LabelName(l)) }

func (e *emitter) placeLabel(l ir.Label) { e.nodes = append(e.nodes, avo.Label(label(l))) }

// instruction emits the machine code for one IR instruction.
func (e *emitter) instruction(in *ir.Instr) {
	switch in.Op {
	case ir.OpComment:
		e.nodes = append(e.nodes, avo.NewComment(in.Text))
	case ir.OpLabel:
		e.placeLabel(in.Label)
	case ir.OpJump:
		e.emit(x86.JMP(label(in.Label)))
	case ir.OpBranch:
		e.compareScalars(in)
		e.emit(jumps[in.Cond](label(in.Label)))
	case ir.OpBranchAny:
		e.testMask(in)
		e.emit(x86.JNE(label(in.Label)))
	case ir.OpBranchNone:
		e.testMask(in)
		e.emit(x86.JEQ(label(in.Label)))
	case ir.OpReturn:
		e.emit(x86.VZEROUPPER())
		e.emit(x86.RET())
	case ir.OpLoad:
		e.load(in)
	case ir.OpStore:
		e.store(in)
	case ir.OpStoreHalves:
		e.storeHalves(in)
	case ir.OpPermute:
		e.permute(in)
	case ir.OpPrefetch:
		e.emit(x86.PREFETCHT0(e.address(in.Addr)))
	case ir.OpGather:
		e.gather(in)
	case ir.OpLoadLine, ir.OpLoadQuads, ir.OpStoreLine, ir.OpStoreQuads:
		e.moveLineOrQuads(in)
	case ir.OpScatter:
		e.scatter(in)
	case ir.OpScatterNarrow:
		e.scatterNarrow(in)
	default:
		switch k := e.f.Kinds[in.Dst]; {
		case k.Scalar():
			e.scalar(in)
		case k == ir.KindMask: // only on AVX-512
			e.mask512(in)
		case in.Op == ir.OpCompare, in.Op == ir.OpMaskOf, in.Op == ir.OpNot:
			e.mask256(in)
		default:
			e.vector(in)
		}
	}
}
