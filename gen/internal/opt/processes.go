package opt

import (
	"fmt"
	"slices"
	"sync"

	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
)

// compileProcesses turns the processes of a model into a state machine. The terms are those of package
// internal/kernel/intrinsic. The front end has translated each process as straight code, which the dispatcher, the
// routine with the Enter, calls. A wait is a Suspend in that code.
//
//  1. The routines that wait are inlined into the dispatcher, except some that stay shared (this file).
//  2. All that code becomes one control-flow graph. Each wait is cut into an edge to the dispatcher's exit, and an edge from its
//     entry (processes_graph.go).
//  3. The variables that are live at a wait get words in the frame, and are saved and restored on those edges (processes_frames.go,
//     processes_singletons.go).
//  4. The graph becomes structured code again.
//
// Cutting the waits leaves few cycles, and usually none. The dispatcher then runs each piece of code once, in topological
// order, for all the lanes that need it, whichever resume points they have come from.
//
// A replication can move between the vector form and the pure-Go form while its processes wait, so both must get the same
// resume points and frames. They do, because the forms differ only inside routines that have side effects and do not wait,
// and nothing here looks into those.
func compileProcesses(funcs []*tree.Func) {
	machines := slices.DeleteFunc(slices.Clone(funcs), func(f *tree.Func) bool { return f.Frames == nil })
	layouts := make([]*frameLayout, len(machines))
	var group sync.WaitGroup
	for i, f := range machines {
		group.Go(func() { layouts[i] = buildStateMachine(f) })
	}
	group.Wait()
	if len(layouts) == 0 {
		return
	}
	for _, l := range layouts[1:] {
		if l.description.String() != layouts[0].description.String() {
			panic(fmt.Sprintf("opt: the forms of a model have different frames:\n%s\n%s", &layouts[0].description, &l.description))
		}
	}
	for _, f := range funcs {
		rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
			if s.Op == tree.OpFrameWords {
				b.Set(s.Dst, f.Int(layouts[0].words))
			}
			return s.Op == tree.OpFrameWords
		})
		simplify(f)
	}
}

// buildStateMachine does the work of compileProcesses for one function.
func buildStateMachine(f *tree.Func) *frameLayout {
	for changed := true; changed; {
		propagateConstantArgs(f)
		changed = inlineWaits(f) || propagateSoleConstants(f)
	}
	frequencies := numberPoints(f)
	simplify(f)
	m := newMachine(f, frequencies)
	m.link()
	layout := newFrameLayout(m)
	layout.saveAndRestore()
	f.Frames.Dispatcher.Body = layout.dispatcherBody()
	f.FindRoutines()
	layout.lowerSpawns()
	f.Frames = nil
	repairScopes(f)
	return layout
}

// isWait reports whether s may suspend its process, not counting the statements nested in it.
func isWait(s *tree.Stmt) bool {
	return s.Op == tree.OpSuspend || s.Op == tree.OpCall && s.Callee.Waits
}

// hasWait reports whether list has a wait at any depth.
func hasWait(list []*tree.Stmt) bool {
	for s := range tree.All(list) {
		if isWait(s) {
			return true
		}
	}
	return false
}

// inlineWaits inlines the routines that wait, except those that are better shared. It also inlines the small routines without
// side effects, whose results are often constant and then need no word in a frame. It reports whether it has inlined any.
//
// A shared routine has one copy of its code, which all lanes run together, and its return address is a variable. That
// suits a user's routine with several call sites and a wait that is certain. One that may return without waiting can put a
// cycle into the graph, so it is shared only if it is very large.
func inlineWaits(f *tree.Func) (changed bool) {
	calls := callsByRoutine(f)
	inlined, hasCertainWait := map[*tree.Routine]bool{}, map[*tree.Routine]bool{}
	for _, r := range f.Routines {
		r.Body = rewrite(f, r.Body, func(b *builder, s *tree.Stmt) bool {
			if inlined[s.Callee] {
				b.Add(inlineCall(f, s)...)
				changed = true
			}
			return inlined[s.Callee]
		})
		isPure := true
		for s := range tree.All(r.Body) {
			hasCertainWait[r] = hasCertainWait[r] || hasCertainWait[s.Callee] || s.Op == tree.OpNewPoint && s.Imm == int64(intrinsic.Always)
			isPure = isPure && (s.Op.Pure() || s.Op.IsCompound() || s.Op == tree.OpLeave || s.Op == tree.OpReturn)
		}
		if r.Waits {
			inlined[r] = r.Primitive || len(calls[r]) == 1 || !tree.FallsThrough(r.Body) || !hasCertainWait[r] && size(r.Body) <= 4*largeSize
		} else {
			inlined[r] = isPure && size(r.Body) <= smallSize
		}
	}
	f.FindRoutines()
	return changed
}

// maxPoint is the highest resume point that package process can store.
const maxPoint = 1<<16 - 1

// numberPoints replaces each NewPoint with a constant, and returns the frequency of each of those resume points.
func numberPoints(f *tree.Func) map[int64]intrinsic.Frequency {
	frequencies, last := map[int64]intrinsic.Frequency{}, f.Frames.Starts
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		if s.Op == tree.OpNewPoint {
			if last++; last > maxPoint {
				panic("opt: a model has too many waits") // the front end's limit on its size comes first
			}
			frequencies[last] = intrinsic.Frequency(s.Imm)
			b.Set(s.Dst, f.Int(last))
		}
		return s.Op == tree.OpNewPoint
	})
	return frequencies
}

// propagateSoleConstants replaces the reads of each mutable variable that is only ever assigned one constant, and reports whether
// there was any. simplify misses those that are assigned in a loop. The result of a wait that cannot fail is such a variable.
func propagateSoleConstants(f *tree.Func) (changed bool) {
	const several = -1
	assigned := map[tree.Var]tree.Var{}
	for s := range f.Statements() {
		switch before, isKnown := assigned[s.Dst]; {
		case !f.IsMutable(s.Dst):
		case f.IsTemporary(s.A) || isKnown && before != s.A:
			assigned[s.Dst] = several
		default:
			assigned[s.Dst] = s.A
		}
	}
	for s := range f.Statements() {
		if c := assigned[s.A]; s.Op == tree.OpCopy && c > 0 {
			s.A, changed = c, true
		}
	}
	return changed
}
