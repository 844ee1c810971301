package neon

import (
	"fmt"
	"strings"
)

// An opcode is a vector instruction that is written as a WORD, because Go's
// assembler lacks it or most of its family.
type opcode struct {
	syntax string // in Arm's notation; D, N and M stand for the registers
	bits   uint32 // with all register fields zero
}

func words(name string, bits uint32) opcode  { return opcode{name + " D.2d, N.2d, M.2d", bits} }
func single(name string, bits uint32) opcode { return opcode{name + " D.2d, N.2d", bits} }
func bytewise(name string, bits uint32) opcode {
	return opcode{name + " D.16b, N.16b, M.16b", bits}
}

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
	mvn   = opcode{"mvn D.16b, N.16b", 0x6e205800}
	ext8  = opcode{"ext D.16b, N.16b, M.16b, #8", 0x6e004000}
	xtn   = opcode{"xtn D.2s, N.2d", 0x0ea12800}
	umull = opcode{"umull D.2d, N.2s, M.2s", 0x2ea0c000}

	neg    = single("neg", 0x6ee0b800)
	fsqrt  = single("fsqrt", 0x6ee1f800)
	scvtf  = single("scvtf", 0x4e61d800)
	fcvtzs = single("fcvtzs", 0x4ee1b800)
	frintn = single("frintn", 0x4e618800)
	frintm = single("frintm", 0x4e619800)
	frintp = single("frintp", 0x4ee18800)
	frintz = single("frintz", 0x4ee19800)
)

func shl(count int64) opcode {
	return opcode{fmt.Sprintf("shl D.2d, N.2d, #%d", count), 0x4f405400 | uint32(count)<<16}
}

func ushr(count int64) opcode {
	return opcode{fmt.Sprintf("ushr D.2d, N.2d, #%d", count), 0x6f400400 | uint32(64-count)<<16}
}

func sshr(count int64) opcode {
	return opcode{fmt.Sprintf("sshr D.2d, N.2d, #%d", count), 0x4f400400 | uint32(64-count)<<16}
}

// encode returns the instruction on registers d, n and m, and its text. An
// instruction with one source takes 0 for m.
func (op opcode) encode(d, n, m int) (uint32, string) {
	name := func(r int) string { return fmt.Sprintf("v%d", r) }
	text := strings.NewReplacer("D", name(d), "N", name(n), "M", name(m)).Replace(op.syntax)
	return op.bits | uint32(m<<16|n<<5|d), text
}
