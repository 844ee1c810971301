// Package listing formats functions in Go assembly. The x86 and NEON back ends share it, so
// that their files have the same layout.
package listing

import (
	"fmt"
	"strconv"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A Writer accumulates the text of assembly functions, one label or instruction to a line.
// The zero value is ready to use.
type Writer struct {
	text     []byte
	comments []byte // the comments that go at the end of the next line
}

// Function starts the function symbol(k *frameType), which has stackSize bytes of locals.
func (w *Writer) Function(symbol, frameType string, stackSize int) {
	w.text = fmt.Appendf(w.text, "\n// func %s(k *%s)\nTEXT ·%[1]s(SB), NOSPLIT, $%[3]d-8\n", symbol, frameType, stackSize)
}

// Comment describes the code that follows. The text goes at the end of the next line rather
// than on a line of its own, because a large kernel has thousands of comments.
func (w *Writer) Comment(text string) {
	w.comments = append(append(w.comments, " // "...), text...)
}

// Label defines a label.
func (w *Writer) Label(name string) { w.line(name + ":") }

// Instruction writes an instruction, given as its mnemonic and operands.
func (w *Writer) Instruction(text string) { w.line("\t" + text) }

func (w *Writer) line(text string) {
	w.text = append(w.text, text...)
	w.text = append(w.text, w.comments...)
	w.text = append(w.text, '\n')
	w.comments = w.comments[:0]
}

// Bytes returns the text written so far. The caller must not change it.
func (w *Writer) Bytes() []byte { return w.text }

// LabelName returns the name that label l has in assembly.
func LabelName(l ir.Label) string { return "L" + strconv.Itoa(int(l)) }
