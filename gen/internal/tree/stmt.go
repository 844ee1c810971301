package tree

import (
	"fmt"
	"go/token"
	"iter"
	"path/filepath"
)

// A Stmt is one statement. Its Op says which fields count.
type Stmt struct {
	Op      Op
	Dst     Var
	A, B, C Var
	Imm     int64
	Values  []Var // further operands
	Results []Var // the temporaries that a Call, an External or a Refill sets

	Region   *Region
	Fields   []*Field // that an access may touch; nil where it may be any word of the Region
	Size     int      // of a Store, in bytes
	IsLength bool     // a Load gives that of a slice, which is not negative

	Negated    bool      // an If runs Body where A is false
	Placement  Placement // of an If's Body
	Body, Else []*Stmt
	Target     *Stmt    // the Block that a Leave leaves
	Callee     *Routine // of a Call
	Name       string   // of an External
	Fault      int      // which fault a Fail reports

	Site *Site

	// Analyze sets the rest.

	// Masked says of a Copy that it must spare the inactive lanes, of an If that
	// lanes may disagree, of a Leave that it must wait for other lanes, and of a
	// Block that such a Leave targets it.
	Masked bool
	// Escapes lists the Blocks outside the statement that masked Leaves in it target.
	Escapes []*Stmt
	// Fresh lists variables that get their value inside the statement, for some
	// lanes at a time.
	Fresh []Var
}

// A Placement says where the code of a branch goes, and what it may cost the code around it.
type Placement uint8

// The placements. Package internal/kernel/intrinsic describes the last two.
const (
	InLine Placement = iota
	Seldom
	OutOfLine
)

// A Site is a place in the source.
type Site struct {
	token.Position
	Function string
	Text     string // of the expression, for a Load or Store
	// Library says that the place is outside the package that gets the kernel. Caller is
	// then the place in that package which leads here, if one is known.
	Library bool
	Caller  *Site
}

// Place returns the file's base name and the line.
func (s *Site) Place() string { return fmt.Sprintf("%s:%d", filepath.Base(s.Filename), s.Line) }

// Uses points at the variables that the statement reads.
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

// Defs points at the variables that the statement sets.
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

// MovesByLane reports whether a statement of an analyzed function is a gather or a scatter.
func (f *Func) MovesByLane(s *Stmt) bool {
	return (s.Op == OpLoad || s.Op == OpStore) && !f.Uniform(s.A) && s.Region.Space != SmallTable
}

// Fails reports whether a list ends in a panic.
func Fails(list []*Stmt) bool { return len(list) > 0 && list[len(list)-1].Op == OpFail }

// Cold reports whether the statement is an If whose Body seldom or never runs.
func (s *Stmt) Cold() bool { return s.Op == OpIf && (s.Placement == Seldom || Fails(s.Body)) }

// All returns the statements of a list and all those inside them, in order.
func All(list []*Stmt) iter.Seq[*Stmt] {
	return func(yield func(*Stmt) bool) { walk(list, yield) }
}

func walk(list []*Stmt, yield func(*Stmt) bool) bool {
	for _, s := range list {
		if !yield(s) || s.Op <= OpIf && (!walk(s.Body, yield) || !walk(s.Else, yield)) {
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
	case OpLeave, OpFail, OpLoop:
		return false
	case OpIf:
		return FallsThrough(last.Body) || FallsThrough(last.Else)
	case OpBlock:
		return Leaves(last.Body, last) || FallsThrough(last.Body)
	default:
		return true
	}
}

// Leaves reports whether a list has a Leave of a block.
func Leaves(list []*Stmt, block *Stmt) bool {
	return !walk(list, func(s *Stmt) bool { return s.Target != block })
}
