// Package frontend translates a marked Go function, and all that it calls, into a
// tree.
//
// Local variables fall apart into their fields, unless an index forces an array
// into memory. A pointer or a slice knows as it is translated which objects it
// can point into, and at run time which of them it does, and where.
//
// Some of that is learnt only after it was needed. So the translation starts
// from the most hopeful assumptions, and runs again until it learns nothing new.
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

// A Kernel is a marked function as a tree, and what its caller must know.
type Kernel struct {
	load.Marked
	Tree    *tree.Func
	Entry   *tree.Site
	Args    []Port
	Results []Port
	Tables  []Table
	Faults  []Fault
	Callers []*tree.Site // the calls that leave the kernel's package, which Fails number from 1
	Locals  int          // words of arrays that each lane needs
	Slices  []Row        // the receiver's slices that are kept in rows

	Functions []*types.Func // that it runs, some more than once
	CanReport bool          // its model has the method Report

	Features     Features // those that it uses
	featureTests map[*tree.Stmt]string
}

// A Row is a slice in a receiver whose elements are kept in rows.
type Row struct {
	Offset      int64 // of the slice in the receiver
	ElementSize int64
	Region      *tree.Region
}

// A Table is a package-level variable. Its address is the parameter Field.
type Table struct {
	*types.Var
	Field string
}

// Options are what a translation takes from outside the function.
type Options struct {
	Program *load.Program
	Sources *load.Sources
	// InRows says whether the receiver keeps the slice at an offset in rows. If
	// not, each lane's elements stay in an ordinary slice.
	InRows func(offset int64) bool
	Shape  *Shape // of the receiver
}

// maxStatements bounds a function's size before it is simplified.
const maxStatements = 400_000

type translator struct {
	Options
	f      *tree.Func
	kernel *Kernel
	root   instance

	// The objects that are not variables.
	null, tables, self, owned *object
	objects                   int64
	rows                      map[*member]*object // for the slices that are kept in rows

	routines map[string]*routine

	// The rest starts afresh in each run.
	code       *[]*tree.Stmt
	call       *call
	site       *tree.Site
	loops      int // how many are open, in all callers too
	statements int
	problems   scanner.ErrorList
	run        int
	again      bool
}

// Translate returns a marked function's kernel, or all that keeps it from having one.
func Translate(o Options, m load.Marked) (*Kernel, scanner.ErrorList) {
	t := &translator{Options: o, f: tree.NewFunc(m.Name()), kernel: &Kernel{Marked: m}, rows: map[*member]*object{}, routines: map[string]*routine{}}
	t.kernel.Tree, t.f.Model, t.f.Scalar, t.f.Rare = t.f, m.Model != nil, m.Portable, m.Rare
	t.null = t.newObject(nil)
	t.tables = t.newArea(&tree.Region{Space: tree.Heap, ReadOnly: true})
	t.owned = t.newArea(&tree.Region{Space: tree.Heap})
	for t.again = true; t.again; {
		t.run, t.again, t.statements, t.problems = t.run+1, false, 0, nil
		t.kernel.Faults, t.kernel.featureTests = nil, map[*tree.Stmt]string{}
		t.f.Body = t.capture(func() {
			if !t.guarded(t.entry) {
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

// A refusal is the panic that abandons a statement. With no message, it follows
// from one that has been reported.
type refusal struct {
	position token.Position
	message  string
}

// refuse reports something outside the subset: what it is, and what to write instead.
func (t *translator) refuse(at ast.Node, what, instead string) {
	t.check(at, fmt.Errorf("cannot unify %s; %s", what, instead))
}

// check reports an error, if there is one. At may be nil for the current place.
func (t *translator) check(at ast.Node, err error) {
	if err == nil {
		return
	}
	r := refusal{t.site.Position, err.Error()}
	if problem, ok := err.(types.Error); ok { //nolint:errorlint // nothing wraps it
		r = refusal{t.Program.Fset.Position(problem.Pos), problem.Msg}
	} else if at != nil {
		r.position = t.siteOf(at).Position
	}
	if caller := t.callSite(); caller != nil {
		r.message += " (called from " + caller.Place() + ")"
	}
	panic(r)
}

// attempt runs work, and returns its refusal if it has one.
func (t *translator) attempt(work func()) (refused *refusal) {
	code, call, site, loops := t.code, t.call, t.site, t.loops
	defer func() {
		t.code, t.call, t.site, t.loops = code, call, site, loops
		switch r := recover().(type) {
		case nil:
		case refusal:
			refused = &r
		default:
			panic(r)
		}
	}()
	work()
	return nil
}

// guarded runs work, and notes its refusal so that the translation can go on. It reports whether there was none.
func (t *translator) guarded(work func()) bool {
	r := t.attempt(work)
	if r != nil && r.message != "" {
		t.problems.Add(r.position, r.message)
	}
	return r == nil
}
