// Package frontend translates a marked Go function, and every function that it calls, into a
// [tree.Func]. The subset is the part of Go that it can translate. It rejects any other Go, with a
// message that says what to write instead.
//
// The result is a kernel. Its caller passes the arguments in a struct, the kernel's frame. A model has
// two kernels, a vector form and a pure-Go form, for each of its steps: start, advance and, if it has a
// Finish method, finish. A function that the kernel calls is either inlined or becomes a routine, a
// subroutine inside the kernel.
//
// # Values and memory
//
// A local struct or array is split into one tree variable for each leaf: a number, boolean, pointer or
// slice in it. An array is kept in memory instead if it is large or has a variable index.
//
// A pointer or a slice has a static part, the set of objects that it may point into, and a run-time
// part, which says which of them it does point into and at what offset.
//
// A table is memory that unified code may read but not write: a package-level variable, a shared
// argument, or the target of a pointer that is stored in memory.
//
// Memory is divided into regions ([tree.Region]), and is addressed in words of 8 bytes. An area is the
// object that stands for a region as the target of a pointer. A region is ordinary Go memory, a column
// (the caller's slice, with one number for each lane), or rows, of which each lane has its own copy, with
// the lanes' copies of a word side by side.
//
// # Iteration to a fixed point
//
// Some facts, such as that an array needs memory or that a pointer has another target, come to light
// only after code that depends on them has been emitted. So the translation starts from optimistic
// assumptions, and is repeated. Each repetition is a round, and the last round is the first that learns
// nothing new.
//
// # Files
//
// Start with [Translate] in this file, and entry.go. Then:
//   - stmt.go, control.go, expr.go, operator.go and call.go follow Go's syntax;
//   - value.go, place.go, object.go and memory.go represent values and where they are stored;
//   - receiver.go and fields.go divide a receiver into the fields that the optimizer works with;
//   - process.go, process_errors.go, defer.go and function_value.go add what a model of processes needs;
//   - recover.go finds further errors after the first.
package frontend

import (
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"go/types"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A Kernel is the translation of a marked function, with all that package glue needs to call it.
type Kernel struct {
	load.Marked
	Tree       *tree.Func
	Entry      *tree.Site // the position of the function's name
	Args       []Operand
	Results    []Operand
	Tables     []Table      // the package-level variables that the kernel reads
	Faults     []Fault      // indexed by tree.Stmt.Fault
	Callers    []*tree.Site // the sites that call out of the kernel's package; a Panic's operand A numbers them from 1, or is 0 for none
	LocalWords int          // the words of memory that each lane needs for local arrays
	RowSlices  []RowSlice   // the receiver's slices that are kept in rows

	Functions []*types.Func // every function that the kernel runs; may contain duplicates
	CanReport bool          // the model has a Report method

	Features     Features              // the optional parts of the event list that this kernel uses
	featureTests map[*tree.Stmt]string // the intrinsic's name for each statement that SetFeatures must fill in
}

// A RowSlice is a slice field of a receiver whose elements are kept in rows.
type RowSlice struct {
	Offset      int64 // of the slice's header in the receiver, in bytes
	ElementSize int64
	Region      *tree.Region
}

// A Table is a package-level variable that a kernel reads. The field of the kernel's frame that is
// named Field holds the variable's address.
type Table struct {
	*types.Var
	Field string
}

// Options are the inputs of a translation other than the function itself.
type Options struct {
	Program *load.Program
	Sources *load.Sources // collects the source that the kernel depends on
	// InRows reports whether to keep in rows the slice whose header is at the given byte offset of the
	// receiver. Otherwise each lane's elements stay in an ordinary Go slice. Some slices stay there whatever
	// it reports: see createRowAreas.
	InRows func(offset int64) bool
	Fields *FieldSet // shared by all kernels with the same receiver
}

// maxStatements limits the size of a function before optimization.
const maxStatements = 400_000

// A translator holds the state of one call of [Translate].
type translator struct {
	Options
	tree.Builder
	f      *tree.Func // the Builder's Func, under a shorter name
	kernel *Kernel
	root   instance // the marked function's own instance

	// These objects are not variables. null is the target of nil pointers, self is the receiver, and
	// sliceData holds the elements of the receiver's slices that are not in rows. tables is all Go memory
	// that the kernel may not write. Its region is ReadOnly unless the kernel writes through an argument,
	// which may point into a table.
	null, tables, self, sliceData *object
	objectCount                   int64               // the id of the newest object outside routines
	rowAreas                      map[*member]*object // the area of each slice that is kept in rows

	routines  map[string]*routine // by callee, type arguments and pointer targets: see callRoutine
	processes processSet

	// The remaining fields describe the current round.
	call              *activation // the innermost call that is being translated
	routine           *routine    // the innermost routine that is being translated, or nil
	loopDepth         int         // how many loops are open in the current routine or marked function, including inlined calls
	problems          scanner.ErrorList
	round             int  // counts from 1
	needsAnotherRound bool // an assumption of this round has proved wrong
}

// Translate returns the kernel of the marked function m. If m is outside the subset, it returns every
// error that it can find instead.
func Translate(o Options, m load.Marked) (*Kernel, scanner.ErrorList) {
	t := &translator{Options: o, f: tree.NewFunc(m.Name()), kernel: &Kernel{Marked: m}, rowAreas: map[*member]*object{}, routines: map[string]*routine{}}
	t.Func, t.kernel.Tree = t.f, t.f
	t.f.Model, t.f.PureGo, t.f.Rare = m.Model != nil, m.PureGo, m.Rare
	t.processes.known = map[string]*start{}
	t.null = t.newObject(nil)
	t.tables = t.newArea(&tree.Region{Space: tree.Heap, ReadOnly: true})
	t.sliceData = t.newArea(&tree.Region{Space: tree.Heap})
	for t.needsAnotherRound = true; t.needsAnotherRound; {
		t.round++
		t.needsAnotherRound, t.Added, t.problems = false, 0, nil
		t.kernel.Faults, t.kernel.featureTests = nil, map[*tree.Stmt]string{}
		t.processes.starts, t.processes.entered = nil, false
		t.f.Body = t.Capture(func() {
			if !t.attemptAndReport(t.entry) {
				t.attempt(t.recoverInEntry)
			}
		})
	}
	if len(t.problems) > 0 {
		return nil, t.problems
	}
	t.f.FindRoutines()
	return t.kernel, nil
}

// A rejection is the panic value with which the translator abandons a statement that is outside the
// subset. Its message is empty if the cause is an error that has already been reported.
type rejection struct {
	position token.Position
	message  string
}

// reject abandons the current statement because the node at is outside the subset. what names the
// construct, and instead tells the user what to write in its place.
func (t *translator) reject(at ast.Node, what, instead string) {
	t.rejectOnError(at, fmt.Errorf("cannot unify %s; %s", what, instead))
}

// rejectOnError abandons the current statement if err is not nil. The error is reported at the node at,
// or at the current site if at is nil.
func (t *translator) rejectOnError(at ast.Node, err error) {
	if err == nil {
		return
	}
	r := rejection{t.Site.Position, err.Error()}
	if problem, ok := err.(types.Error); ok { //nolint:errorlint // nothing wraps it
		r = rejection{t.Program.Fset.Position(problem.Pos), problem.Msg}
	} else if at != nil {
		r.position = t.siteOf(at).Position
	}
	switch primitive, caller := t.primitiveCallSite(), t.userCallSite(); {
	case primitive != nil && t.hasProblemAt(primitive): // one mistake upsets many statements of the library
		r = rejection{}
	case primitive != nil:
		r.position = primitive.Position
	case caller != nil:
		r.message += " (called from " + caller.FileLine() + ")"
	}
	panic(r)
}

// attempt runs work. If work is rejected, attempt returns the rejection without reporting it. In either
// case it restores the current call, routine, site and loop depth.
func (t *translator) attempt(work func()) (rejected *rejection) {
	call, routine, site, loops := t.call, t.routine, t.Site, t.loopDepth
	defer func() {
		t.call, t.routine, t.Site, t.loopDepth = call, routine, site, loops
		switch r := recover().(type) {
		case nil:
		case rejection:
			rejected = &r
		default:
			panic(r)
		}
	}()
	work()
	return nil
}

// attemptAndReport runs work, and reports whether it succeeded. If work is rejected, the error is added
// to t.problems, and the translation can continue.
func (t *translator) attemptAndReport(work func()) bool {
	r := t.attempt(work)
	if r != nil && r.message != "" {
		t.problems.Add(r.position, r.message)
	}
	return r == nil
}
