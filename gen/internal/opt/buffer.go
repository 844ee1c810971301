package opt

import (
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/variates"
)

// bufferVariates decides which streams are drawn from ahead.
//
// A method of random.Stream offers up to two Takes, each under a CanBuffer: one of its whole variate,
// and one of a standard variate, such as a logarithm, from which it makes that. A stream has a buffer
// if the function reaches it through Takes alone, all of one recipe that stays as it is for that stream.
func bufferVariates(f *tree.Func) {
	if !f.Has(tree.OpCanBuffer) {
		return
	}
	n := newInvariants(f)
	whole, standard := surveyStreams(n, 0), surveyStreams(n, 1)
	answers := map[tree.Var]bool{}
	for _, take := range whole.takes {
		answers[whole.offers[take]] = whole.allows(take)
	}
	for _, take := range standard.takes {
		answers[standard.offers[take]] = whole.allows(take) && answers[standard.offers[take]] || standard.allows(take)
	}
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		if s.Op == tree.OpCanBuffer {
			b.set(s.Dst, f.Bool(answers[s.Dst]))
		}
		return s.Op == tree.OpCanBuffer
	})
}

// A streamSurvey is how a function would use its streams if it took each offer from some rank up.
type streamSurvey struct {
	*invariants
	rank    int64
	visited map[*tree.Routine]bool

	takes   []*tree.Stmt
	offers  map[*tree.Stmt]tree.Var // the result of the CanBuffer above each Take
	recipes map[*tree.Field]string  // by a stream's first word
	other   footprint               // what it reaches in any other way
}

func surveyStreams(n *invariants, rank int64) *streamSurvey {
	u := &streamSurvey{invariants: n, rank: rank, visited: map[*tree.Routine]bool{}, offers: map[*tree.Stmt]tree.Var{}, recipes: map[*tree.Field]string{}}
	u.list(n.Body, 0)
	return u
}

// list visits what a lane can reach, and reports whether it can reach the end.
func (u *streamSurvey) list(list []*tree.Stmt, offer tree.Var) bool {
	for _, s := range list {
		switch test := u.definition(s.A); {
		case s.Op == tree.OpIf && test != nil && test.Op == tree.OpCanBuffer:
			side := s.Else
			if (test.Imm >= u.rank) != s.Negated {
				side = s.Body
			}
			if !u.list(side, s.A) {
				return false
			}
			offer = s.A // its other side may have become the rest of this list
		case s.Op == tree.OpTake:
			u.take(s, offer)
		case s.Op == tree.OpCall && !u.visited[s.Callee]:
			u.visited[s.Callee] = true
			u.list(s.Callee.Body, 0)
		case s.Region != nil:
			u.other.add(s)
		default:
			u.list(s.Body, offer)
			u.list(s.Else, offer)
		}
	}
	return tree.FallsThrough(list)
}

func (u *streamSurvey) take(s *tree.Stmt, offer tree.Var) {
	if s.Region == nil {
		for _, field := range s.Fields {
			u.other.fields.Insert(field.ID)
		}
		return
	}
	u.takes, u.offers[s] = append(u.takes, s), offer
	recipe, before := u.recipeOf(s), u.recipes[s.Fields[0]]
	if u.recipes[s.Fields[0]] = recipe; len(s.Fields) != variates.StreamWords || recipe == "" || before != "" && before != recipe {
		u.other.add(s)
	}
}

func (u *streamSurvey) allows(take *tree.Stmt) bool {
	return u.recipes[take.Fields[0]] != "" && !u.other.has(take)
}

// recipeOf returns a text that gives a Take's recipe as a function of its stream, or "" if it is none.
// The recipe may depend on one value from which the stream's address follows, and which follows from it.
func (u *streamSurvey) recipeOf(s *tree.Stmt) string {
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
func (u *streamSurvey) soleSource(address tree.Var) tree.Var {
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
