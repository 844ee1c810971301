// Package tree is the high-level intermediate representation of unify, the compiler from scalar Go to
// SIMD kernels. The front end translates Go into it, the optimizer rewrites it, and packages lower and
// treetogo generate code from it.
//
// A [Func] describes what a single lane does, as structured scalar code whose values are 64-bit words.
// Masks do not appear in it: [Func.Analyze] works out where they are needed when lanes run together.
//
// # Control flow
//
// The compound statements are Block, Loop and If. Go's return, break and continue all become a Leave,
// which jumps to the end of an enclosing Block. A Leave is the only way out of a Loop.
//
// # Variables
//
// A variable is a constant, a temporary or a mutable variable. A temporary is assigned by exactly one
// statement, as in SSA form, and its scope is the rest of the statement list that contains that
// statement. A mutable variable takes the place of a phi function: only a Copy may read or write it.
// Routines share no variables except constants.
//
// A value is uniform if it is the same in all active lanes, and varying otherwise.
//
// # Memory
//
// An access is a statement that reads or writes memory. It names a [Region], an area of memory, and the
// [Field] values that it may touch. These terms recur:
//   - The receiver is the method's receiver, or the model. Each lane has its own. The lane's Go value is
//     that receiver as Go lays it out.
//   - Rows are the layout for vectors: a row holds the same word of 16 lanes, side by side.
//   - A record is an element of an array or a slice; see [OpRecord].
//   - The frame is the struct through which Go passes arguments to a kernel and gets its results.
//
// Comments name a statement after its operation: a Load is a [Stmt] whose Op is [OpLoad]. Read tree.go,
// stmt.go and op.go first, and then memory.go.
package tree

import (
	"iter"
	"math"
	"slices"
)

// A Kind is the type of a variable. An integer of fewer than 64 bits is held in an Int, zero-extended or
// sign-extended according to its Go type.
type Kind uint8

// The kinds.
const (
	Int Kind = iota
	Float
	Bool
)

// A Var identifies a variable of a Func. The zero Var stands for an absent operand.
type Var int

type variable struct {
	kind              Kind
	mutable, constant bool
	bits              uint64 // of a constant
}

// A Func is the code of one kernel: a main body and the routines that it calls.
type Func struct {
	Name     string
	Body     []*Stmt
	Routines []*Routine // each routine comes before its callers
	Params   []string   // the names of the kernel's parameters, which are uniform words
	Regions  []*Region  // the regions outside the Heap; all but a SmallTable or a Flag have a field in the frame
	Receiver *Region    // the memory of the method's receiver or of the model; nil for a plain function

	// ParamExtents maps the number of each parameter that holds the byte address of a Go variable to the size
	// of that variable in words.
	ParamExtents map[int64]int64

	// Model is set if the function is one of the steps that run a model: start, advance or finish.
	Model bool
	// PureGo is set if package treetogo will write the function as Go, which runs one lane at a time.
	PureGo bool
	// Rare is set if the function runs far less often than the others that share its receiver, as a
	// model's start and finish do.
	Rare bool

	// Frames is set if the function runs processes, until the optimizer has turned them into a state machine.
	Frames *Frames

	// Unbuffered lists the draws (see [OpTake]) whose random streams get no variate buffer, except those
	// without a Region. The optimizer has removed these statements from the code, and package explain reports
	// them.
	Unbuffered []*Stmt

	vars      []variable       // by Var
	constants map[variable]Var // the Var of each constant, so that equal constants are the same Var

	// [Func.Analyze] sets the remaining fields.
	varying  []bool // by Var
	pressure int    // see [Func.RegisterPressure]
}

// A Routine is a subroutine of a kernel, which a Call runs. It is never recursive. If a lane can reach
// the end of Body, the last statement is a Return.
type Routine struct {
	Name   string
	Params []Var // temporaries
	Body   []*Stmt
	Site   *Site

	Waits     bool // it has a Suspend, or calls a routine that Waits; not set for the Frames.Dispatcher
	Primitive bool // it is a function of package process
}

// Frames says where a function's processes are entered, and where they keep their variables while they wait.
type Frames struct {
	Dispatcher *Routine // its first statement is the Enter
	Starts     int64    // the resume points from 1 to this are those at which processes start
	// These are not part of the code. They have the fields that address the first word of the header of the slice of frames, and,
	// but for the index, any word of its elements.
	Header, Word *Stmt
	// Fixed addresses the first of FixedWords words in the model, for the frames of processes that start only once.
	Fixed      *Stmt
	FixedWords int64
}

// Results returns the variables that the routine returns, or nil if it never returns.
func (r *Routine) Results() []Var {
	if n := len(r.Body); n > 0 && r.Body[n-1].Op == OpReturn {
		return r.Body[n-1].Values
	}
	return nil
}

// NewFunc returns an empty function.
func NewFunc(name string) *Func {
	return &Func{Name: name, vars: make([]variable, 1), constants: map[variable]Var{}, ParamExtents: map[int64]int64{}}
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

// NumVars returns the length of a slice that every Var of the function can index.
func (f *Func) NumVars() int { return len(f.vars) }

// Kind returns the kind of v.
func (f *Func) Kind(v Var) Kind { return f.vars[v].kind }

// IsMutable reports whether v may be assigned more than once.
func (f *Func) IsMutable(v Var) bool { return f.vars[v].mutable }

// IsTemporary reports whether v is a temporary.
func (f *Func) IsTemporary(v Var) bool { return v != 0 && !f.vars[v].mutable && !f.vars[v].constant }

// Constant returns the bits of v, if it is a constant.
func (f *Func) Constant(v Var) (bits uint64, ok bool) { return f.vars[v].bits, f.vars[v].constant }

// Param returns the number of the named parameter, and adds the parameter if it is new.
func (f *Func) Param(name string) int64 {
	if !slices.Contains(f.Params, name) {
		f.Params = append(f.Params, name)
	}
	return int64(slices.Index(f.Params, name))
}

// Bodies yields a pointer to the function's body, and then pointers to the bodies of its routines,
// callers before callees.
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

// Has reports whether the function or one of its routines contains a statement with the operation op.
func (f *Func) Has(op Op) bool {
	for s := range f.Statements() {
		if s.Op == op {
			return true
		}
	}
	return false
}

// FindRoutines rebuilds f.Routines from the calls that are reachable from the function's body.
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
