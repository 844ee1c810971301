// Package x86 is the back end for AVX-512 and AVX2. It chooses instructions and
// registers itself; avo checks each instruction's operands and prints the file.
package x86

import (
	"errors"
	"fmt"
	"go/types"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/buildtags"
	"github.com/mmcloughlin/avo/gotypes"
	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/x86"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/regalloc"
	"github.com/lockstep/lockstep/internal/layout"
)

// The two targets.
var (
	AVX512 = ir.Target{Width: 8, Registers: 30, Predicated: true, InFlight: 2, PairBelow: 23}
	AVX2   = ir.Target{Width: 4, Registers: 14, InFlight: 2, PairBelow: 32, Partial: true}
)

// A File collects kernels into one assembly file.
type File struct {
	file      *avo.File
	constants *avo.Global
	offsets   map[string]int // of each entry in constants
}

// NewFile returns an empty file.
func NewFile() *File {
	constants := avo.NewStaticGlobal("constants")
	constants.Attributes = attr.RODATA | attr.NOPTR
	return &File{file: avo.NewFile(), constants: constants, offsets: map[string]int{}}
}

// Add compiles f, which was built for AVX512 or AVX2, as the function
// symbol(k *frameType).
func (file *File) Add(symbol, frameType string, f *ir.Func) error {
	e := &emitter{file: file, f: f, fn: avo.NewFunction(symbol), avx512: f.Target == AVX512}
	e.findRuns()
	var err error
	if e.registers, err = regalloc.Allocate(f, e.machine()); err != nil {
		return err
	}
	e.fn.Attributes = attr.NOSPLIT
	e.fn.SetSignature(signature(frameType))
	e.do(x86.MOVQ(operand.NewParamAddr("k", 0), frame))
	if e.aligned = e.runs != nil || slices.ContainsFunc(f.Code, e.wantsAlignment); e.aligned {
		e.alignState()
	}
	if e.runs != nil {
		e.noteOrigin()
	}
	e.fold()
	for i := range f.Code {
		if in := &f.Code[i]; e.folded[in.Dst] == nil {
			e.instruction(in)
			e.broadcast(in)
		}
	}
	if e.aligned {
		f.Frame.State.Len += layout.Line - 1 // room to shift by
	}
	file.file.AddSection(e.fn)
	return e.err
}

// Bytes returns the file's text, with the generator's name in its first line.
func (file *File) Bytes(generator string) ([]byte, error) {
	if file.constants.Size > 0 {
		file.file.AddSection(file.constants)
	}
	file.file.Constraints = buildtags.Not("purego").ToConstraints()
	finish := pass.Concat(pass.Verify, pass.Func(pass.IncludeTextFlagHeader), pass.FunctionPass(pass.RequiredISAExtensions))
	if err := finish.Execute(file.file); err != nil {
		return nil, err
	}
	return printer.NewGoAsm(printer.Config{Name: generator}).Print(file.file)
}

// constant returns the address of read-only words.
func (file *File) constant(words ...int64) operand.Mem {
	key := fmt.Sprint(words)
	if _, ok := file.offsets[key]; !ok {
		for file.constants.Size%(8*len(words)) != 0 { // a vector must not straddle cache lines
			file.constants.Append(operand.U64(0))
		}
		file.offsets[key] = file.constants.Size
		for _, w := range words {
			file.constants.Append(operand.U64(w))
		}
	}
	return file.constants.Base().Offset(file.offsets[key])
}

func signature(frameType string) *gotypes.Signature {
	name := types.NewTypeName(0, nil, frameType, nil)
	k := types.NewParam(0, nil, "k", types.NewPointer(types.NewNamed(name, types.NewStruct(nil, nil), nil)))
	return gotypes.NewSignature(nil, types.NewSignatureType(nil, nil, nil, types.NewTuple(k), nil, false))
}

// An emitter writes one function.
type emitter struct {
	file      *File
	f         *ir.Func
	fn        *avo.Function
	avx512    bool
	aligned   bool // State is reached through the register state
	registers []int
	folded    map[ir.Value]*ir.Instr // the loads and constants that their one use reads from memory
	indexes   ir.Addr                // room for a vector of indexes and a pair of words; see staging
	err       error
	places
}

// do appends an instruction that one of avo's constructors made.
func (e *emitter) do(in *avo.Instruction, err error) {
	if err != nil {
		e.fail(err)
		return
	}
	e.fn.AddInstruction(in)
}

func (e *emitter) fail(err error) {
	if e.err == nil {
		e.err = fmt.Errorf("%s, instruction %d: %w", e.fn.Name, len(e.fn.Nodes), err)
	}
}

var errNoForm = errors.New("the operation has no form for these operands")

func label(l ir.Label) operand.LabelRef { return operand.LabelRef(fmt.Sprintf("L%d", l)) }

func (e *emitter) place(l ir.Label) { e.fn.AddLabel(avo.Label(label(l))) }

func (e *emitter) instruction(in *ir.Instr) {
	switch in.Op {
	case ir.OpComment:
		e.fn.AddComment(in.Text)
	case ir.OpLabel:
		e.place(in.Label)
	case ir.OpJump:
		e.do(x86.JMP(label(in.Label)))
	case ir.OpBranch:
		e.compareScalars(in)
		e.do(jumps[in.Cond](label(in.Label)))
	case ir.OpBranchAny:
		e.testMask(in)
		e.do(x86.JNE(label(in.Label)))
	case ir.OpBranchNone:
		e.testMask(in)
		e.do(x86.JEQ(label(in.Label)))
	case ir.OpReturn:
		e.do(x86.VZEROUPPER())
		e.do(x86.RET())
	case ir.OpLoad:
		e.load(in)
	case ir.OpStore:
		e.store(in)
	case ir.OpPrefetch:
		e.do(x86.PREFETCHT0(e.address(in.Addr)))
	case ir.OpGather:
		e.gather(in)
	case ir.OpLoadLine:
		e.loadLine(in)
	case ir.OpScatter:
		e.scatter(in)
	case ir.OpPoke:
		e.poke(in)
	default:
		switch k := e.f.Kinds[in.Dst]; {
		case k.Scalar():
			e.scalar(in)
		case k == ir.KindMask && e.avx512:
			e.mask512(in)
		case k == ir.KindMask:
			e.mask256(in)
		default:
			e.vector(in)
		}
	}
}
