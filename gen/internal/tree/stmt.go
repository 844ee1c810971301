package tree

import (
	"fmt"
	"go/token"
	"iter"
	"path/filepath"
)

// A Stmt is one statement. The comment on each [Op] says which fields that operation uses.
type Stmt struct {
	Op      Op
	Dst     Var
	A, B, C Var
	Imm     int64
	Values  []Var // operands beyond A, B and C
	Results []Var // the temporaries that a Call, an External, a Refill or an Arguments sets

	Region   *Region  // of a Load, Store, Grow, Take or Refill; nil for a Take whose stream cannot get a buffer
	Fields   []*Field // the receiver's fields that an access may touch; nil only for memory outside the receiver
	Size     int      // how many bytes a Store writes
	IsLength bool     // the Load reads the length or capacity of a slice, so its result is not negative

	Negated    bool      // the If runs Body where A is false
	Placement  Placement // of an If's Body
	Body, Else []*Stmt
	Target     *Stmt    // the Block that a Leave leaves
	Callee     *Routine // of a Call
	Name       string   // the method that an External calls
	Fault      int      // of a Panic or an Enter: the index of its message and position in the front end's Kernel.Faults

	Site *Site

	// [Func.Analyze] sets the remaining fields.

	// Masked is set if the statement needs a mask when lanes run together:
	//   - a Copy must leave its variable unchanged in the inactive lanes;
	//   - the condition of an If may differ between lanes;
	//   - a Leave cannot be a jump, because other lanes still have code to run on the way;
	//   - a Block is the target of a masked Leave.
	Masked bool
	// Escapes lists the Blocks around this statement that are targets of masked Leaves inside it.
	Escapes []*Stmt
	// NeedInit lists the mutable variables that are dead before this Block or If and live after it, if it is
	// Masked or has Escapes. They must be initialized just before the statement.
	NeedInit []Var
}

// A Placement says where the code of an If's Body is laid out, and so how much it may slow the code
// around it.
type Placement uint8

// The placements. Seldom and OutOfLine come from the functions of the same names in package
// internal/kernel/intrinsic. Both move the Body out of the hot path, unless the If is unmasked and has an Else.
const (
	InLine    Placement = iota
	Seldom              // the Body rarely runs
	OutOfLine           // the Body runs all the time in some models and never in others, and gets all the registers
)

// A Site is the position in the Go source that a statement comes from.
type Site struct {
	token.Position
	Function string
	Text     string // the source text of the expression, for a Load or Store
	// InLibrary is set if the position is outside the package for which the kernel is generated. Caller is
	// then the call in that package which leads here, or nil if that call is not known.
	InLibrary bool
	Caller    *Site
}

// FileLine returns the position as "file.go:line", without the directory.
func (s *Site) FileLine() string { return fmt.Sprintf("%s:%d", filepath.Base(s.Filename), s.Line) }

// Uses yields pointers to the variables that the statement reads, so that a pass can replace them.
func (s *Stmt) Uses() iter.Seq[*Var] {
	return func(yield func(*Var) bool) {
		for _, v := range [...]*Var{&s.A, &s.B, &s.C} {
			if *v != 0 && !yield(v) {
				return
			}
		}
		for i := range s.Values {
			if !yield(&s.Values[i]) {
				return
			}
		}
	}
}

// Defs yields pointers to the variables that the statement assigns.
func (s *Stmt) Defs() iter.Seq[*Var] {
	return func(yield func(*Var) bool) {
		if s.Dst != 0 && !yield(&s.Dst) {
			return
		}
		for i := range s.Results {
			if !yield(&s.Results[i]) {
				return
			}
		}
	}
}

// IsGatherOrScatter reports whether s accesses memory at a varying index. A [SmallTable] does not count,
// since a permute instruction reads it. The function must have been analyzed.
func (f *Func) IsGatherOrScatter(s *Stmt) bool {
	return (s.Op == OpLoad || s.Op == OpStore) && !f.Uniform(s.A) && s.Region.Space != SmallTable
}

// EndsInPanic reports whether the last statement of list is a Panic.
func EndsInPanic(list []*Stmt) bool { return len(list) > 0 && list[len(list)-1].Op == OpPanic }

// Cold reports whether the statement is an If whose Body is placed Seldom or ends in a Panic. An OutOfLine
// Body may run all the time, so that placement does not make an If cold.
func (s *Stmt) Cold() bool { return s.Op == OpIf && (s.Placement == Seldom || EndsInPanic(s.Body)) }

// All yields the statements of list and all the statements nested in them, in source order.
func All(list []*Stmt) iter.Seq[*Stmt] {
	return func(yield func(*Stmt) bool) { walk(list, yield) }
}

// walk calls yield for each statement that [All] yields. It stops and returns false as soon as yield
// does.
func walk(list []*Stmt, yield func(*Stmt) bool) bool {
	for _, s := range list {
		if !yield(s) || s.Op.IsCompound() && (!walk(s.Body, yield) || !walk(s.Else, yield)) {
			return false
		}
	}
	return true
}

// FallsThrough reports whether a lane may reach the end of a list.
func FallsThrough(list []*Stmt) bool {
	if len(list) == 0 {
		return true
	}
	switch last := list[len(list)-1]; last.Op {
	case OpLeave, OpPanic, OpLoop:
		return false
	case OpIf:
		return FallsThrough(last.Body) || FallsThrough(last.Else)
	case OpBlock:
		return ContainsLeave(last.Body, last) || FallsThrough(last.Body)
	default:
		return true
	}
}

// ContainsLeave reports whether list contains, at any depth, a Leave whose target is block.
func ContainsLeave(list []*Stmt, block *Stmt) bool {
	return !walk(list, func(s *Stmt) bool { return s.Target != block })
}
