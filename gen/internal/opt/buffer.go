package opt

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/variates"
)

// bufferVariates decides which streams are drawn from ahead.
//
// A Take reads the next variate from a stream's buffer. A method of random.Stream has up to two, each guarded
// by a CanBuffer. That of level 0 reads the finished variate. That of level 1 reads a standard variate, such as a
// logarithm, from which the method computes its own. A stream has a buffer if the function reaches it through
// Takes alone, all of one recipe that stays as it is for that stream.
func bufferVariates(f *tree.Func) {
	if !f.Has(tree.OpCanBuffer) {
		return
	}
	n := newInvariants(f)
	whole, standard := findStreamUses(n, 0), findStreamUses(n, 1)
	answers := map[tree.Var]bool{}
	for _, take := range whole.takes {
		answers[whole.guards[take]] = whole.allows(take)
	}
	for _, take := range standard.takes {
		answers[standard.guards[take]] = whole.allows(take) && answers[standard.guards[take]] || standard.allows(take)
	}
	for _, take := range slices.Concat(whole.takes, standard.takes) {
		if !whole.allows(take) && !standard.allows(take) {
			f.Unbuffered = append(f.Unbuffered, take)
		}
	}
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		if s.Op == tree.OpCanBuffer {
			b.set(s.Dst, f.Bool(answers[s.Dst]))
		}
		return s.Op == tree.OpCanBuffer
	})
}

// A streamUses is how a function would use its streams if every CanBuffer from some level up were true.
type streamUses struct {
	*invariants
	level   int64
	visited map[*tree.Routine]bool

	takes   []*tree.Stmt
	guards  map[*tree.Stmt]tree.Var // the result of the CanBuffer above each Take
	recipes map[*tree.Field]string  // by a stream's first word
	other   footprint               // what it reaches in any other way
}

func findStreamUses(n *invariants, level int64) *streamUses {
	u := &streamUses{invariants: n, level: level, visited: map[*tree.Routine]bool{}, guards: map[*tree.Stmt]tree.Var{}, recipes: map[*tree.Field]string{}}
	u.list(n.Body, 0)
	return u
}

// list visits what a lane can reach, and reports whether it can reach the end.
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
			u.other.add(s)
		default:
			u.list(s.Body, guard)
			u.list(s.Else, guard)
		}
	}
	return tree.FallsThrough(list)
}

func (u *streamUses) take(s *tree.Stmt, guard tree.Var) {
	if s.Region == nil {
		for _, field := range s.Fields {
			u.other.fields.Insert(field.ID)
		}
		return
	}
	u.takes, u.guards[s] = append(u.takes, s), guard
	recipe, before := u.recipeOf(s), u.recipes[s.Fields[0]]
	if u.recipes[s.Fields[0]] = recipe; len(s.Fields) != variates.StreamWords || recipe == "" || before != "" && before != recipe {
		u.other.add(s)
	}
}

func (u *streamUses) allows(take *tree.Stmt) bool {
	return u.recipes[take.Fields[0]] != "" && !u.other.has(take)
}

// recipeOf returns a text that gives a Take's recipe as a function of its stream, or "" if it is none.
// The recipe may depend on one value from which the stream's address follows, and which follows from it.
func (u *streamUses) recipeOf(s *tree.Stmt) string {
	const key = -1
	describe := func(known map[tree.Var]int, values ...tree.Var) string {
		var numbers []int
		for _, v := range values {
			numbers = append(numbers, u.number(v, known))
		}
		if slices.Contains(numbers, 0) {
			return ""
		}
		return fmt.Sprint(numbers)
	}
	if text := describe(map[tree.Var]int{}, s.Values...); text != "" {
		return text
	}
	for v := s.A; v != 0; v = u.soleSource(v) {
		if text := describe(map[tree.Var]int{v: key}, append([]tree.Var{s.A}, s.Values...)...); text != "" {
			return text
		}
	}
	return ""
}

// soleSource returns the one operand that decides an address, if no two of its values give the same.
func (u *streamUses) soleSource(address tree.Var) tree.Var {
	switch s := u.definition(address); {
	case s == nil || s.Op != tree.OpAdd && s.Op != tree.OpRecord:
		return 0
	case s.B == 0 || u.has(s.B):
		return s.A
	case u.has(s.A):
		return s.B
	}
	return 0
}
