package neon

import (
	"fmt"
	"strings"
)

// An opcode is a vector instruction that is written as a WORD, because Go's assembler lacks it or
// most of its family. A macro named after the instruction computes the word from the operands.
type opcode struct {
	name     string
	operands string // in Arm's notation; d is the destination, n and m are sources, and c is a shift count
	bits     uint32 // the encoding with all operands zero
}

// opcodes lists every opcode that has been defined.
var opcodes []opcode

func define(name, operands string, bits uint32) opcode {
	opcodes = append(opcodes, opcode{name, operands, bits})
	return opcodes[len(opcodes)-1]
}

func binaryOp(name string, bits uint32) opcode  { return define(name, "vd.2d, vn.2d, vm.2d", bits) }
func unaryOp(name string, bits uint32) opcode   { return define(name, "vd.2d, vn.2d", bits) }
func bitwiseOp(name string, bits uint32) opcode { return define(name, "vd.16b, vn.16b, vm.16b", bits) }
func shiftOp(name string, bits uint32) opcode   { return define(name, "vd.2d, vn.2d, #c", bits) }

var (
	fadd  = binaryOp("fadd", 0x4e60d400)
	fsub  = binaryOp("fsub", 0x4ee0d400)
	fmul  = binaryOp("fmul", 0x6e60dc00)
	fdiv  = binaryOp("fdiv", 0x6e60fc00)
	fmin  = binaryOp("fmin", 0x4ee0f400)
	fcmeq = binaryOp("fcmeq", 0x4e60e400)
	fcmge = binaryOp("fcmge", 0x6e60e400)
	fcmgt = binaryOp("fcmgt", 0x6ee0e400)
	add   = binaryOp("add", 0x4ee08400)
	sub   = binaryOp("sub", 0x6ee08400)
	cmeq  = binaryOp("cmeq", 0x6ee08c00)
	cmgt  = binaryOp("cmgt", 0x4ee03400)
	cmhi  = binaryOp("cmhi", 0x6ee03400)
	fmla  = binaryOp("fmla", 0x4e60cc00)
	ushl  = binaryOp("ushl", 0x6ee04400)
	sshl  = binaryOp("sshl", 0x4ee04400)
	zip1  = binaryOp("zip1", 0x4ec03800)
	zip2  = binaryOp("zip2", 0x4ec07800)
	and   = bitwiseOp("and", 0x4e201c00)
	orr   = bitwiseOp("orr", 0x4ea01c00)
	eor   = bitwiseOp("eor", 0x6e201c00)
	bic   = bitwiseOp("bic", 0x4e601c00)
	bsl   = bitwiseOp("bsl", 0x6e601c00)
	bit   = bitwiseOp("bit", 0x6ea01c00)
	bif   = bitwiseOp("bif", 0x6ee01c00)
	mvn   = define("mvn", "vd.16b, vn.16b", 0x6e205800)
	ext8  = define("ext", "vd.16b, vn.16b, vm.16b, #8", 0x6e004000)
	xtn   = define("xtn", "vd.2s, vn.2d", 0x0ea12800)
	umull = define("umull", "vd.2d, vn.2s, vm.2s", 0x2ea0c000)
	addhn = define("addhn", "vd.2s, vn.2d, vm.2d", 0x0ea04000)

	shl  = shiftOp("shl", 0x4f405400)
	ushr = shiftOp("ushr", 0x6f400400)
	sshr = shiftOp("sshr", 0x4f400400)

	neg    = unaryOp("neg", 0x6ee0b800)
	fsqrt  = unaryOp("fsqrt", 0x6ee1f800)
	scvtf  = unaryOp("scvtf", 0x4e61d800)
	fcvtzs = unaryOp("fcvtzs", 0x4ee1b800)
	frintn = unaryOp("frintn", 0x4e618800)
	frintm = unaryOp("frintm", 0x4e619800)
	frintp = unaryOp("frintp", 0x4ee18800)
	frintz = unaryOp("frintz", 0x4ee19800)
)

// thirdOperand returns the name of the operand after the destination d and the first source n, or
// "" if there is none.
func (op opcode) thirdOperand() string {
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
	if third := op.thirdOperand(); third != "" {
		parameters += ", " + third
		if op == ushr || op == sshr {
			third = "(64-c)" // how a right shift encodes its count
		}
		fields = third + "<<16 | " + fields
	}
	return fmt.Sprintf("#define %s(%s) WORD $(%#08x | %s) // %[1]s %[5]s\n", op.name, parameters, op.bits, fields, op.operands)
}
