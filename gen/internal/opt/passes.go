// Package opt is the optimizer: a table of passes over trees.
//
// A pass keeps what the function does in one lane. So it knows nothing of masks, but what
// it takes to be cheap is what is cheap for a vector.
package opt

import (
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A pass works on each function by itself, or on all that share a receiver.
type pass struct {
	name    string
	each    func(*tree.Func)
	all     func([]*tree.Func)
	vectors bool // it is of no use to a Scalar function
}

var passes = []pass{
	{name: "simplify", each: then(simplify, initialize)},
	{name: "constants", each: passConstants},
	{name: "inline-small", each: then(inlineSmall, simplify, passConstants)},
	{name: "buffer", each: then(bufferVariates, simplify)},
	{name: "share", each: then(shareCalls, simplify), vectors: true},
	{name: "inline", each: then(inlineMedium, simplify, passConstants)},
	{name: "takes", each: then(expandTakes, simplify)},
	{name: "unread", all: removeUnread},
	{name: "overwritten", each: removeOverwritten},
	{name: "choose-layouts", all: chooseLayouts},
	{name: "sink", each: sink},
	{name: "promote", each: then(promote, simplify), vectors: true},
	{name: "permutes", each: permuteTables, vectors: true},
	{name: "records", each: then(expandRecords, simplify)},
	{name: "layouts", each: then(applyLayouts, simplify), vectors: true},
	{name: "hoist", each: then(hoist, simplify)},
	{name: "selects", each: then(convertToSelects, initialize, simplify)},
	{name: "tables", each: then(loadTablesOnce, simplify), vectors: true},
	{name: "analyze", each: (*tree.Func).Analyze},
}

func then(steps ...func(*tree.Func)) func(*tree.Func) {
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

// Options are for looking into the optimizer.
type Options struct {
	Verify     bool      // check each function after each pass
	PrintAfter string    // the name of a pass
	Output     io.Writer // for that
}

// Run optimizes and analyzes some functions, which must be all that share a receiver.
// It fails only if a pass has a fault, or Output does.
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
	if p.all != nil {
		p.all(funcs)
		return
	}
	var group sync.WaitGroup
	for _, f := range slices.DeleteFunc(slices.Clone(funcs), func(f *tree.Func) bool { return p.vectors && f.Scalar }) {
		group.Go(func() { p.each(f) })
	}
	group.Wait()
}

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
