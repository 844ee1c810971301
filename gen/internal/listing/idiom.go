package listing

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
)

// An Idiom is the purpose of a sequence of machine instructions, such as a gather that goes lane by lane. Most of
// a large kernel is cold code that repeats a few such sequences with other operands, so they are written as macros.
// On the main path only the moves of records are, so that a reader sees every branch and every operation.
type Idiom string

// The idioms. Their texts start the names of the macros.
const (
	NoIdiom Idiom = ""
	load    Idiom = "LOAD"
	store   Idiom = "STORE"
	branch  Idiom = "BRANCH"
	exit    Idiom = "EXIT"    // a short block that leaves for a panic, a yield or a routine
	compute Idiom = "COMPUTE" // an operation that the ISA lacks
)

// Idioms divides a function's final code into idioms. It returns the idiom that starts at each index, if one does.
// Short functions have none.
func Idioms(code []ir.Instr) map[int]Idiom {
	const minLength = 400
	starts := map[int]Idiom{}
	if len(code) < minLength {
		return starts
	}
	mainEnd := slices.IndexFunc(code, func(in ir.Instr) bool { return in.Op == ir.OpReturn })
	for i := 1; i < len(code); {
		idiom, length := idiomAt(code, i)
		if i <= mainEnd && (!movesRecord(&code[i]) || idiom == exit) {
			idiom, length = NoIdiom, 1
		}
		starts[i] = idiom
		i += length
	}
	return starts
}

// idiomAt returns the idiom that starts at code[i], and its length.
func idiomAt(code []ir.Instr, i int) (idiom Idiom, length int) {
	const maxExit = 10
	rest, in := code[i:], &code[i]
	if end := slices.IndexFunc(rest[:min(len(rest), maxExit)], endsRun); code[i-1].Op == ir.OpLabel && end > 0 && rest[end].Op == ir.OpJump {
		return exit, end + 1
	}
	switch {
	case movesRecord(in):
		length, idiom = 1, load
		for in.RecordCall != 0 && length < len(rest) && rest[length].RecordCall == in.RecordCall {
			length++
		}
		if slices.ContainsFunc(rest[:length], func(in ir.Instr) bool { return !in.Op.Pure() }) {
			idiom = store
		}
		return idiom, length
	case in.Op == ir.OpCompare && len(rest) > 1 && rest[1].Op.Branches() && rest[1].Mask == in.Dst:
		return branch, 2
	case in.Op.Branches():
		return branch, 1
	case in.Op.Pure():
		return compute, 1
	}
	return store, 1
}

// endsRun reports whether an instruction cannot be in the middle of an exit.
func endsRun(in ir.Instr) bool {
	return in.Op == ir.OpLabel || in.Op.EndsBlock() || in.WordsPerLane() > 0
}

func movesRecord(in *ir.Instr) bool { return in.RecordCall != 0 || in.WordsPerLane() > 0 }
