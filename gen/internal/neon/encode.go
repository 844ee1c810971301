package neon

import (
	"fmt"
	"strings"
)

// An opcode is a vector instruction that is written as a WORD, because Go's assembler lacks
// it or most of its family. A macro with the instruction's name works out the word.
type opcode struct {
	name     string
	operands string // in Arm's notation; d, n and m stand for registers, and c for a count
	bits     uint32 // with all operands zero
}

// opcodes lists them all.
var opcodes []opcode

func define(name, operands string, bits uint32) opcode {
	opcodes = append(opcodes, opcode{name, operands, bits})
	return opcodes[len(opcodes)-1]
}

func words(name string, bits uint32) opcode    { return define(name, "vd.2d, vn.2d, vm.2d", bits) }
func single(name string, bits uint32) opcode   { return define(name, "vd.2d, vn.2d", bits) }
func bytewise(name string, bits uint32) opcode { return define(name, "vd.16b, vn.16b, vm.16b", bits) }
func shift(name string, bits uint32) opcode    { return define(name, "vd.2d, vn.2d, #c", bits) }

var (
	fadd  = words("fadd", 0x4e60d400)
	fsub  = words("fsub", 0x4ee0d400)
	fmul  = words("fmul", 0x6e60dc00)
	fdiv  = words("fdiv", 0x6e60fc00)
	fmin  = words("fmin", 0x4ee0f400)
	fcmeq = words("fcmeq", 0x4e60e400)
	fcmge = words("fcmge", 0x6e60e400)
	fcmgt = words("fcmgt", 0x6ee0e400)
	add   = words("add", 0x4ee08400)
	sub   = words("sub", 0x6ee08400)
	cmeq  = words("cmeq", 0x6ee08c00)
	cmgt  = words("cmgt", 0x4ee03400)
	cmhi  = words("cmhi", 0x6ee03400)
	fmla  = words("fmla", 0x4e60cc00)
	ushl  = words("ushl", 0x6ee04400)
	sshl  = words("sshl", 0x4ee04400)
	zip1  = words("zip1", 0x4ec03800)
	zip2  = words("zip2", 0x4ec07800)
	and   = bytewise("and", 0x4e201c00)
	orr   = bytewise("orr", 0x4ea01c00)
	eor   = bytewise("eor", 0x6e201c00)
	bic   = bytewise("bic", 0x4e601c00)
	bsl   = bytewise("bsl", 0x6e601c00)
	bit   = bytewise("bit", 0x6ea01c00)
	bif   = bytewise("bif", 0x6ee01c00)
	mvn   = define("mvn", "vd.16b, vn.16b", 0x6e205800)
	ext8  = define("ext", "vd.16b, vn.16b, vm.16b, #8", 0x6e004000)
	xtn   = define("xtn", "vd.2s, vn.2d", 0x0ea12800)
	umull = define("umull", "vd.2d, vn.2s, vm.2s", 0x2ea0c000)
	addhn = define("addhn", "vd.2s, vn.2d, vm.2d", 0x0ea04000)

	shl  = shift("shl", 0x4f405400)
	ushr = shift("ushr", 0x6f400400)
	sshr = shift("sshr", 0x4f400400)

	neg    = single("neg", 0x6ee0b800)
	fsqrt  = single("fsqrt", 0x6ee1f800)
	scvtf  = single("scvtf", 0x4e61d800)
	fcvtzs = single("fcvtzs", 0x4ee1b800)
	frintn = single("frintn", 0x4e618800)
	frintm = single("frintm", 0x4e619800)
	frintp = single("frintp", 0x4ee18800)
	frintz = single("frintz", 0x4ee19800)
)

// third returns the name of the operand after d and n, or "".
func (op opcode) third() string {
	switch {
	case strings.Contains(op.operands, "vm"):
		return "m"
	case strings.Contains(op.operands, "#c"):
		return "c"
	}
	return ""
}

// macro returns the line that defines the instruction's macro.
func (op opcode) macro() string {
	parameters, fields := "d, n", "n<<5 | d"
	if third := op.third(); third != "" {
		parameters += ", " + third
		if op == ushr || op == sshr {
			third = "(64-c)"
		}
		fields = third + "<<16 | " + fields
	}
	return fmt.Sprintf("#define %s(%s) WORD $(%#08x | %s) // %[1]s %[5]s\n", op.name, parameters, op.bits, fields, op.operands)
}
