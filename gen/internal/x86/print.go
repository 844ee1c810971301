package x86

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"

	"github.com/lockstep/lockstep/gen/internal/listing"
)

// printNodes writes a function's body. Unlike avo's printer it does not align the
// operands, which would add a fifth to a large file.
func printNodes(out *listing.Writer, nodes []avo.Node, idioms map[int]listing.Idiom) {
	for n, node := range nodes {
		if idiom, starts := idioms[n]; starts {
			out.Begin(idiom)
		}
		switch node := node.(type) {
		case avo.Label:
			out.Label(string(node))
		case *avo.Comment:
			out.Comment(node.Lines[0])
		case *avo.Instruction:
			text := []byte(node.OpcodeWithSuffixes())
			for i, op := range node.Operands {
				if i > 0 {
					text = append(text, ',')
				}
				text = appendOperand(append(text, ' '), op)
			}
			out.Instruction(string(text))
		}
	}
}

func appendOperand(text []byte, op operand.Op) []byte {
	switch op := op.(type) {
	case operand.U8:
		return strconv.AppendInt(append(text, '$'), int64(op), 10)
	case operand.I32:
		return strconv.AppendInt(append(text, '$'), int64(op), 10)
	}
	return append(text, op.Asm()...)
}

// A constantPool holds the read-only data of one section's kernels.
type constantPool struct {
	symbol  string
	entries [][]int64
	offsets map[string]int // the byte offset of each entry, keyed by its printed words
	size    int            // in bytes
}

// words returns the address of a constant that consists of the given words, and adds the constant
// to the pool if it is new.
func (p *constantPool) words(words ...int64) operand.Mem {
	key := fmt.Sprint(words)
	if _, ok := p.offsets[key]; !ok {
		size := 8 * len(words)
		p.offsets[key] = (p.size + size - 1) / size * size // a vector must not straddle cache lines
		p.entries, p.size = append(p.entries, words), p.offsets[key]+size
	}
	return operand.NewDataAddr(operand.NewStaticSymbol(p.symbol), p.offsets[key])
}

func (p *constantPool) print(out *bytes.Buffer) {
	if p.size == 0 {
		return
	}
	out.WriteByte('\n')
	for _, words := range p.entries {
		offset := p.offsets[fmt.Sprint(words)]
		if slices.Equal(words, slices.Repeat(words[:1], 4)) {
			fmt.Fprintf(out, "DATA4(%s, %d, %#x)\n", p.symbol, offset, uint64(words[0]))
			continue
		}
		for i, word := range words {
			fmt.Fprintf(out, "DATA %s<>+%d(SB)/8, $%#x\n", p.symbol, offset+8*i, uint64(word))
		}
	}
	fmt.Fprintf(out, "GLOBL %s<>(SB), RODATA|NOPTR, $%d\n", p.symbol, p.size)
}

// Header is the text that a file needs before that of any [Section].
const Header = `
// DATA4 defines four equal words. The constants of AVX2 are in y, and those of AVX-512 in z.
#define DATA4(s, at, x) DATA s<>+(at)(SB)/8, $x; DATA s<>+(at+8)(SB)/8, $x; DATA s<>+(at+16)(SB)/8, $x; DATA s<>+(at+24)(SB)/8, $x
`
