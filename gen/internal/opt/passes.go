// Package opt is the optimizer. It runs between the front end and lowering, and applies a fixed sequence
// of passes to a [tree.Func]. The table named passes, in passes.go, lists them in order.
//
// A pass preserves what the function does in a single lane, so it never deals with masks. Its costs,
// however, are those of vector code: both sides of a branch usually run, and a varying index means a
// gather or a scatter.
//
// # Terms
//
// Package tree defines the statements, which comments call by their operations: a Load, a Leave, a Take.
// These terms recur:
//   - A value is uniform if it is the same in all active lanes, and varying otherwise.
//   - A routine is a subroutine of a kernel.
//   - An access is a statement that reads or writes a word of a region, an area of memory.
//   - The receiver is the method's receiver, or the model. Each lane has its own. The lane's Go value is
//     that receiver as Go lays it out. In rows, by contrast, the same word of 16 lanes lies side by side.
//   - A record is an element of an array or a slice, and a Record is the statement that computes its address.
//   - Cold code is the Body of an If that seldom runs or ends in a panic.
//   - A variate buffer holds variates that Go has drawn ahead from one random stream. A Take reads the next
//     one. Its recipe is the distribution and that distribution's parameters.
//
// # Adding a pass
//
//  1. Write a func(*tree.Func) in a file of its own. It must leave a tree that [tree.Func.Verify]
//     accepts. selects.go is a short example. rewrite.go has the helpers for replacing statements, and
//     alias.go says which accesses may touch the same word. Call [tree.Func.Analyze] first if the pass
//     asks which values are uniform. A pass that must see all kernels of a receiver at once is a
//     func([]*tree.Func).
//  2. Add a line to the table passes. Follow the pass with simplify if it leaves copies or dead code
//     behind.
//  3. Add testdata/NAME.txt, where NAME is the name in the table. TestPasses requires that file and
//     describes its format; go test -update fills in the expected output.
//
// To see the effect on real code, run unify -verify -print NAME.
package opt

import (
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A pass is one entry of the table passes. Exactly one of perFunc and perGroup is set.
type pass struct {
	name       string             // for unify -print, and for the pass's file in testdata
	perFunc    func(*tree.Func)   // runs on each function, concurrently with the others
	perGroup   func([]*tree.Func) // runs once, on all functions that share a receiver
	vectorOnly bool               // perFunc is skipped for a function whose PureGo is set
}

// passes lists the passes in the order in which they run. To add one, see the package's documentation.
var passes = []pass{
	// Fold constants, propagate copies, and remove redundant and dead code.
	{name: "simplify", perFunc: sequence(simplify, initializeUnset)},
	// Propagate constant arguments into routines, and remove unused parameters and results.
	{name: "constants", perFunc: propagateConstantArgs},
	// Turn a model's processes into a state machine. The later passes know nothing of processes.
	{name: "processes", perGroup: compileProcesses},
	// Inline the small routines, and those with a Take, which the pass buffer must see into.
	{name: "inline-small", perFunc: sequence(inlineSmall, simplify, propagateConstantArgs)},
	// Decide which random streams get a variate buffer.
	{name: "buffer", perFunc: sequence(bufferVariates, simplify)},
	// Merge the call sites of one routine in mutually exclusive branches.
	{name: "share", perFunc: sequence(shareCalls, simplify), vectorOnly: true},
	// Inline all but the large routines. This follows share, which needs the calls.
	{name: "inline", perFunc: sequence(inlineMedium, simplify, propagateConstantArgs)},
	// Turn each Take into a load from its variate buffer.
	{name: "takes", perFunc: sequence(expandTakes, simplify)},
	// Remove the updates of statistics that no metric uses.
	{name: "unread", perGroup: removeUnreadStores},
	// Remove the stores that a later store overwrites.
	{name: "overwritten", perFunc: removeOverwrittenStores},
	// Choose each field's layout. The passes promote, permutes and layouts consult that choice.
	{name: "choose-layouts", perGroup: chooseLayouts},
	// Move the values that only cold branches use into those branches.
	{name: "sink", perFunc: sink},
	// Keep words of memory in variables.
	{name: "promote", perFunc: sequence(promote, simplify), vectorOnly: true},
	// Replace gathers from small tables with permutes.
	{name: "permutes", perFunc: permuteTables, vectorOnly: true},
	// Expand each Record into arithmetic. Passes that need Records must come earlier.
	{name: "records", perFunc: sequence(expandRecords, simplify)},
	// Rewrite the accesses to match the chosen layouts.
	{name: "layouts", perFunc: sequence(applyLayouts, simplify), vectorOnly: true},
	// Move loop-invariant code out of loops.
	{name: "hoist", perFunc: sequence(hoist, simplify)},
	// Convert short branches to selects.
	{name: "selects", perFunc: sequence(convertToSelects, initializeUnset, simplify)},
	// Read a table that all lanes share with one scalar load.
	{name: "tables", perFunc: sequence(loadTablesOnce, simplify), vectorOnly: true},
	// Find the uniform values and the masks. This must be last, since lowering uses its results.
	{name: "analyze", perFunc: (*tree.Func).Analyze},
}

// sequence returns a function that runs the steps in order.
func sequence(steps ...func(*tree.Func)) func(*tree.Func) {
	return func(f *tree.Func) {
		for _, step := range steps {
			step(f)
		}
	}
}

// Names lists the passes in their order.
func Names() (names []string) {
	for _, p := range passes {
		names = append(names, p.name)
	}
	return names
}

// Options are aids for debugging the optimizer.
type Options struct {
	Verify     bool      // check each function after each pass
	PrintAfter string    // the name of a pass after which each function is printed
	Output     io.Writer // receives the printed functions
}

// Run optimizes funcs, which must be all the kernels that share one receiver, and leaves them analyzed.
// It returns an error only if verification finds a bug in a pass, or writing to o.Output fails.
func Run(funcs []*tree.Func, o Options) error {
	for _, p := range passes {
		p.run(funcs)
		for _, f := range funcs {
			if err := o.inspect(p, f); err != nil {
				return fmt.Errorf("after the pass %s: %w", p.name, err)
			}
		}
	}
	return nil
}

func (p pass) run(funcs []*tree.Func) {
	if p.perGroup != nil {
		p.perGroup(funcs)
		return
	}
	var group sync.WaitGroup
	for _, f := range slices.DeleteFunc(slices.Clone(funcs), func(f *tree.Func) bool { return p.vectorOnly && f.PureGo }) {
		group.Go(func() { p.perFunc(f) })
	}
	group.Wait()
}

// inspect prints and verifies f after the pass p, if the options ask for that.
func (o Options) inspect(p pass, f *tree.Func) error {
	if p.name == o.PrintAfter {
		if _, err := fmt.Fprintln(o.Output, f); err != nil {
			return err
		}
	}
	if o.Verify {
		return f.Verify()
	}
	return nil
}
