// Package tree is the language between Go and the back ends. A function in it is
// what one lane does: structured scalar code whose values are words.
//
// Go's returns, breaks and continues are all the same thing here, a Leave of an
// enclosing Block. A loop ends in no other way.
//
// A variable is a constant, a temporary or mutable. A temporary is set by one
// statement, and is seen only by the rest of that statement's list. A mutable
// variable occurs only in a Copy. Routines share no variable but the constants.
package tree

import (
	"iter"
	"math"
	"slices"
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

// A Func is a kernel's code.
type Func struct {
	Name     string
	Body     []*Stmt
	Routines []*Routine // each before its callers
	Params   []string   // words that are the same in all lanes
	Regions  []*Region  // those that need fields in the frame
	Receiver *Region    // nil if there is none

	// Extents has, for each Param that is the address of a variable, the number of words in that variable.
	Extents map[int64]int64

	// Model says that the function is a step of a model.
	Model bool
	// Scalar says that the function will run one lane at a time, as ordinary Go.
	Scalar bool
	// Rare says that it takes little of the time of the functions that share its receiver.
	Rare bool

	// Unbuffered has the Takes that the optimizer has removed because their streams get no buffer.
	Unbuffered []*Stmt

	vars      []variable
	constants map[variable]Var

	// Analyze sets these.
	varying  []bool
	pressure int
}

// A Routine is code that Calls run. It is never recursive. If a lane can reach
// the end of its Body, the last statement is a Return.
type Routine struct {
	Name   string
	Params []Var // temporaries
	Body   []*Stmt
	Site   *Site
}

// Results returns what the routine returns, or nil if it never does.
func (r *Routine) Results() []Var {
	if n := len(r.Body); n > 0 && r.Body[n-1].Op == OpReturn {
		return r.Body[n-1].Values
	}
	return nil
}

// NewFunc returns an empty function.
func NewFunc(name string) *Func {
	return &Func{Name: name, vars: make([]variable, 1), constants: map[variable]Var{}, Extents: map[int64]int64{}}
}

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
func (f *Func) Bool(c bool) Var {
	if c {
		return f.Const(Bool, 1)
	}
	return f.Const(Bool, 0)
}

// Vars returns a number above that of every variable.
func (f *Func) Vars() int { return len(f.vars) }

// Kind returns the kind of v.
func (f *Func) Kind(v Var) Kind { return f.vars[v].kind }

// IsMutable reports whether v may be assigned more than once.
func (f *Func) IsMutable(v Var) bool { return f.vars[v].mutable }

// IsTemporary reports whether v is a temporary.
func (f *Func) IsTemporary(v Var) bool { return v != 0 && !f.vars[v].mutable && !f.vars[v].constant }

// Constant returns the bits of v, if it is a constant.
func (f *Func) Constant(v Var) (bits uint64, ok bool) { return f.vars[v].bits, f.vars[v].constant }

// Param returns the number of the parameter with a name, which it adds if it is new.
func (f *Func) Param(name string) int64 {
	if !slices.Contains(f.Params, name) {
		f.Params = append(f.Params, name)
	}
	return int64(slices.Index(f.Params, name))
}

// Bodies points at the body of the function, and then at those of its routines, callers first.
func (f *Func) Bodies() iter.Seq[*[]*Stmt] {
	return func(yield func(*[]*Stmt) bool) {
		if !yield(&f.Body) {
			return
		}
		for _, r := range slices.Backward(f.Routines) {
			if !yield(&r.Body) {
				return
			}
		}
	}
}

// Statements returns every statement of the function and of its routines.
func (f *Func) Statements() iter.Seq[*Stmt] {
	return func(yield func(*Stmt) bool) {
		for body := range f.Bodies() {
			if !walk(*body, yield) {
				return
			}
		}
	}
}

// Has reports whether the function or one of its routines has an operation.
func (f *Func) Has(op Op) bool {
	for s := range f.Statements() {
		if s.Op == op {
			return true
		}
	}
	return false
}

// FindRoutines sets Routines to those that the function can reach.
func (f *Func) FindRoutines() {
	f.Routines = nil
	seen := map[*Routine]bool{}
	var visit func([]*Stmt)
	visit = func(body []*Stmt) {
		for s := range All(body) {
			if r := s.Callee; r != nil && !seen[r] {
				seen[r] = true
				visit(r.Body)
				f.Routines = append(f.Routines, r)
			}
		}
	}
	visit(f.Body)
}
