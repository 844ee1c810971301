package opt

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/variates"
)

// bufferVariates decides which random streams get a variate buffer, which Go fills ahead of the draws. It
// replaces each CanBuffer with true or false.
//
// A method of random.Stream has up to two Takes, which read the buffer. Each is guarded by a CanBuffer whose
// Imm is the Take's level. The Take of level 0 reads the finished variate. The Take of level 1 reads a
// standard variate, such as a logarithm, from which the method computes its result. If neither may run,
// the method computes the variate from the stream's own words.
//
// A stream gets a buffer if the function accesses it only through Takes, and all of them have the same
// recipe (distribution and parameters), which does not change for that stream. Level 0 is preferred.
func bufferVariates(f *tree.Func) {
	if !f.Has(tree.OpCanBuffer) {
		return
	}
	n := newInvariants(f)
	finished, standard := findStreamUses(n, 0), findStreamUses(n, 1)
	answers := map[tree.Var]bool{} // by the result of each CanBuffer
	for _, take := range finished.takes {
		answers[finished.guards[take]] = finished.canBuffer(take)
	}
	// A Take may be in both lists. It then keeps a true answer from the loop above.
	for _, take := range standard.takes {
		answers[standard.guards[take]] = finished.canBuffer(take) && answers[standard.guards[take]] || standard.canBuffer(take)
	}
	for _, take := range slices.Concat(finished.takes, standard.takes) {
		if !finished.canBuffer(take) && !standard.canBuffer(take) {
			f.Unbuffered = append(f.Unbuffered, take)
		}
	}
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		if s.Op == tree.OpCanBuffer {
			b.Set(s.Dst, f.Bool(answers[s.Dst]))
		}
		return s.Op == tree.OpCanBuffer
	})
}

// A streamUses records how a function would use its streams if exactly the CanBuffers of at least a
// given level were true.
type streamUses struct {
	*invariants
	level   int64
	visited map[*tree.Routine]bool

	takes    []*tree.Stmt            // the reachable Takes that have a Region, whatever their own level
	guards   map[*tree.Stmt]tree.Var // by Take: the result of the CanBuffer that guards it
	recipes  map[*tree.Field]string  // the result of recipeOf, by the stream's first Field
	ruledOut footprint               // the memory that is accessed in a way that rules out a buffer
}

func findStreamUses(n *invariants, level int64) *streamUses {
	u := &streamUses{invariants: n, level: level, visited: map[*tree.Routine]bool{}, guards: map[*tree.Stmt]tree.Var{}, recipes: map[*tree.Field]string{}}
	u.list(n.Body, 0)
	return u
}

// list visits the statements of list that a lane can reach, and reports whether a lane can reach the
// list's end. guard is the result of the nearest CanBuffer.
func (u *streamUses) list(list []*tree.Stmt, guard tree.Var) bool {
	for _, s := range list {
		switch test := u.definition(s.A); {
		case s.Op == tree.OpIf && test != nil && test.Op == tree.OpCanBuffer:
			side := s.Else
			if (test.Imm >= u.level) != s.Negated {
				side = s.Body
			}
			if !u.list(side, s.A) {
				return false
			}
			guard = s.A // the Take may follow the If, if its other side returns
		case s.Op == tree.OpTake:
			u.take(s, guard)
		case s.Op == tree.OpCall && !u.visited[s.Callee]:
			u.visited[s.Callee] = true
			u.list(s.Callee.Body, 0)
		case s.Region != nil:
			u.ruledOut.add(s)
		default:
			u.list(s.Body, guard)
			u.list(s.Else, guard)
		}
	}
	return tree.FallsThrough(list)
}

// take records the Take s. It rules out a buffer if the stream is not known exactly, or if the recipe
// varies or differs from that of an earlier Take.
func (u *streamUses) take(s *tree.Stmt, guard tree.Var) {
	if s.Region == nil { // the front end could not tell where the stream lies
		for _, field := range s.Fields {
			u.ruledOut.fields.Insert(field.ID)
		}
		return
	}
	u.takes, u.guards[s] = append(u.takes, s), guard
	recipe, before := u.recipeOf(s), u.recipes[s.Fields[0]]
	u.recipes[s.Fields[0]] = recipe
	if len(s.Fields) != variates.StreamWords || recipe == "" || before != "" && before != recipe {
		u.ruledOut.add(s)
	}
}

// canBuffer reports whether the stream of take can have a buffer at this level.
func (u *streamUses) canBuffer(take *tree.Stmt) bool {
	return u.recipes[take.Fields[0]] != "" && !u.ruledOut.mayAlias(take)
}

// recipeOf returns a string that identifies the recipe of the Take s, or "" if the recipe may change
// from one Take of the same stream to the next.
//
// The recipe may depend on [invariants]. It may also depend on one value that corresponds one-to-one to
// the stream's address, such as the index of the array element that contains the stream.
func (u *streamUses) recipeOf(s *tree.Stmt) string {
	const streamNumber = -1 // stands in for the value number of the value that identifies the stream
	// describe lists the value numbers of values, or returns "" if one of them is not invariant.
	describe := func(known map[tree.Var]int, values ...tree.Var) string {
		var numbers []int
		for _, v := range values {
			numbers = append(numbers, u.valueNumber(v, known))
		}
		if slices.Contains(numbers, 0) {
			return ""
		}
		return fmt.Sprint(numbers)
	}
	if text := describe(map[tree.Var]int{}, s.Values...); text != "" {
		return text
	}
	for v := s.A; v != 0; v = u.soleChangingOperand(v) {
		if text := describe(map[tree.Var]int{v: streamNumber}, append([]tree.Var{s.A}, s.Values...)...); text != "" {
			return text
		}
	}
	return ""
}

// soleChangingOperand returns the only operand of address that is not invariant, provided that different
// values of it give different addresses. Otherwise it returns 0.
func (u *streamUses) soleChangingOperand(address tree.Var) tree.Var {
	switch s := u.definition(address); {
	case s == nil || s.Op != tree.OpAdd && s.Op != tree.OpRecord:
		return 0
	case s.B == 0 || u.isInvariant(s.B):
		return s.A
	case u.isInvariant(s.A):
		return s.B
	}
	return 0
}
