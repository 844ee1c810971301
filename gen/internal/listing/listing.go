// Package listing formats functions in Go assembly. The x86 and NEON back ends share it, so
// that their files have the same layout.
package listing

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// A Writer accumulates the text of assembly functions, one label, instruction or [Idiom] to a line.
// The zero value is ready to use.
type Writer struct {
	// MacroSuffix ends the name of each macro. It must differ between the Writers of one file.
	MacroSuffix string

	items    []item
	comments string // the comments that go at the end of the next line
	idiom    Idiom  // the idiom that is being written, if any
	inItem   bool   // the last item belongs to it
}

// An item is a line of text, or the instructions of one idiom.
type item struct {
	text         string
	idiom        Idiom
	instructions []string
	comments     string
}

// Function starts the function symbol(k *frameType), which has stackSize bytes of locals.
func (w *Writer) Function(symbol, frameType string, stackSize int) {
	w.Begin(NoIdiom)
	w.items = append(w.items, item{text: fmt.Sprintf("\n// func %s(k *%s)\nTEXT ·%[1]s(SB), NOSPLIT, $%[3]d-8", symbol, frameType, stackSize)})
}

// Comment describes the code that follows. The text goes at the end of the next line rather
// than on a line of its own, because a large kernel has thousands of comments.
func (w *Writer) Comment(text string) { w.comments += " // " + text }

// Label defines a label.
func (w *Writer) Label(name string) { w.add(item{text: name + ":"}) }

// Begin says that the instructions up to the next call are one instance of an idiom, or of none.
func (w *Writer) Begin(idiom Idiom) { w.idiom, w.inItem = idiom, false }

// Instruction writes an instruction, given as its mnemonic and operands.
func (w *Writer) Instruction(text string) {
	switch {
	case w.idiom == NoIdiom:
		w.add(item{text: "\t" + text})
	case w.inItem:
		last := &w.items[len(w.items)-1]
		last.instructions, last.comments, w.comments = append(last.instructions, text), last.comments+w.comments, ""
	default:
		w.add(item{idiom: w.idiom, instructions: []string{text}})
		w.inItem = true
	}
}

func (w *Writer) add(it item) {
	it.comments, w.comments, w.inItem = w.comments, "", false
	w.items = append(w.items, it)
}

// Bytes returns the text written so far, after the macros that it uses.
func (w *Writer) Bytes() []byte {
	text, calls := defineMacros(w.items, w.MacroSuffix)
	carried := "" // the comments of a label whose line goes on
	for i, it := range w.items {
		switch {
		case strings.HasSuffix(it.text, ":") && i+1 < len(calls) && w.items[i+1].idiom == exit && calls[i+1] != "":
			text, carried = fmt.Append(text, it.text), it.comments // an exit shares a line with its label
		case it.idiom == NoIdiom:
			text = fmt.Append(text, it.text, it.comments, "\n")
		case calls[i] != "":
			text, carried = fmt.Append(text, "\t", calls[i], carried, it.comments, "\n"), ""
		default:
			for _, instruction := range it.instructions {
				text, it.comments = fmt.Append(text, "\t", instruction, it.comments, "\n"), ""
			}
		}
	}
	return text
}

// LabelName returns the name that label l has in assembly.
func LabelName(l ir.Label) string { return "L" + strconv.Itoa(int(l)) }
