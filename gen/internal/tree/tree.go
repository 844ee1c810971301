// Package tree is the language between Go and the masked vector IR. A function
// in it is what one lane does: structured scalar code with no calls, whose
// values are words.
//
// Go's returns, breaks and continues are all the same thing here, a Leave of an
// enclosing Block. A loop ends in no other way.
//
// A variable is a constant, a temporary or mutable. A temporary is set by one
// statement, and is seen only by the rest of that statement's list. A mutable
// variable occurs only in a Copy.
package tree

import (
	"go/token"
	"iter"
	"math"
)

// A Kind is the type of a variable. A narrow integer is an Int that has been
// extended with zeros or with its sign.
type Kind uint8

// The kinds.
const (
	Int Kind = iota
	Float
	Bool
)

// A Var names a variable. Zero stands for an absent operand.
type Var int

type variable struct {
	kind              Kind
	mutable, constant bool
	bits              uint64 // of a constant
}

// A Func is a function with all its callees inlined.
type Func struct {
	Body    []*Stmt
	Params  []string  // words that are the same in all lanes
	Regions []*Region // those that need fields in the frame

	vars      []variable
	constants map[variable]Var

	// Analyze sets these.
	varying  []bool
	pressure int
}

// NewFunc returns an empty function.
func NewFunc() *Func { return &Func{vars: make([]variable, 1), constants: map[variable]Var{}} }

func (f *Func) add(v variable) Var {
	f.vars = append(f.vars, v)
	return Var(len(f.vars) - 1)
}

// Temporary adds a temporary.
func (f *Func) Temporary(k Kind) Var { return f.add(variable{kind: k}) }

// Mutable adds a mutable variable.
func (f *Func) Mutable(k Kind) Var { return f.add(variable{kind: k, mutable: true}) }

// Const returns the constant with the given bits. True is 1.
func (f *Func) Const(k Kind, bits uint64) Var {
	c := variable{kind: k, constant: true, bits: bits}
	if f.constants[c] == 0 {
		f.constants[c] = f.add(c)
	}
	return f.constants[c]
}

// Int returns an integer constant.
func (f *Func) Int(c int64) Var { return f.Const(Int, uint64(c)) }

// Float returns a floating-point constant.
func (f *Func) Float(c float64) Var { return f.Const(Float, math.Float64bits(c)) }

// Bool returns true or false.
func (f *Func) Bool(c bool) Var { return f.Const(Bool, truth(c)) }

// Kind returns the kind of v.
func (f *Func) Kind(v Var) Kind { return f.vars[v].kind }

// IsMutable reports whether v may be assigned more than once.
func (f *Func) IsMutable(v Var) bool { return f.vars[v].mutable }

// Constant returns the bits of v, if it is a constant.
func (f *Func) Constant(v Var) (bits uint64, ok bool) { return f.vars[v].bits, f.vars[v].constant }

// A Stmt is one statement. Its Op says which fields count.
type Stmt struct {
	Op      Op
	Dst     Var
	A, B, C Var
	Imm     int64
	Region  *Region
	Size    int // of a Store, in bytes

	Negated    bool      // an If runs Body where A is false
	Placement  Placement // of an If's Body
	Body, Else []*Stmt
	Target     *Stmt // the Block that a Leave leaves
	Fault      int   // which fault a Fail reports
	Values     []Var // and the values in its message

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

// The placements. Package internal/intrinsic describes the last two.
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
}

// A Space is a way to lay out memory. All of them are indexed by word.
type Space uint8

const (
	// Rows is memory of each lane's own. It has groups of sixteen lanes one after
	// the other, and in a group the sixteen copies of a word side by side.
	Rows Space = iota
	// Column is a caller's slice, with one element a lane. It takes no index.
	Column
	// Heap is Go's memory, where an index is an address over 8.
	Heap
)

// A Region is a piece of memory. Regions of the Heap may overlap unless they
// are read-only; others do not.
type Region struct {
	Space    Space
	Name     string // of the frame's slice, which regions of Rows may share
	ReadOnly bool
	Headers  bool // it has only those of slices, which a Grow changes and a Store does not
	Narrow   bool // a Column has elements of 4 bytes
	Words    int  // in each lane of Rows; 0 where all groups use the same rows
	Sized    bool // the words in each lane of Rows are a parameter instead
}

func (s *Stmt) uses() iter.Seq[*Var] {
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

// All returns the statements of a list and all those inside them, in order.
func All(list []*Stmt) iter.Seq[*Stmt] {
	return func(yield func(*Stmt) bool) { walk(list, yield) }
}

func walk(list []*Stmt, yield func(*Stmt) bool) bool {
	for _, s := range list {
		if !yield(s) || !walk(s.Body, yield) || !walk(s.Else, yield) {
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
		return FallsThrough(last.Body) || leaves(last.Body, last)
	default:
		return true
	}
}
