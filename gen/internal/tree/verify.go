package tree

import (
	"errors"
	"fmt"
	"slices"
)

// Verify returns the first way in which the function breaks the rules of the language, if any.
func (f *Func) Verify() error {
	v := &verifier{Func: f, visible: make([]bool, len(f.vars)), owners: make([]*Routine, len(f.vars)), seen: map[*Stmt]bool{}}
	for _, r := range append(slices.Clone(f.Routines), &Routine{Name: f.Name, Body: f.Body}) {
		v.routine = r
		for _, param := range r.Params {
			v.define(param)
		}
		v.list(r.Body)
		if isMain := !slices.Contains(f.Routines, r); !isMain && FallsThrough(r.Body) {
			v.require(len(r.Body) > 0 && r.Body[len(r.Body)-1].Op == OpReturn, "it ends without a return")
		}
		if v.done = append(v.done, r); v.err != nil {
			return fmt.Errorf("%s: %w", r.Name, v.err)
		}
	}
	live := f.Liveness(nil)
	for x := range f.vars {
		if f.IsMutable(Var(x)) && live.MayBeUnset(Var(x)) {
			return errors.New(f.Name + ": a mutable variable may be read before it is set")
		}
	}
	return nil
}

type verifier struct {
	*Func
	routine *Routine
	done    []*Routine
	owners  []*Routine // of each variable that has been mentioned
	visible []bool
	blocks  []*Stmt
	seen    map[*Stmt]bool
	current *Stmt
	err     error
}

func (v *verifier) require(holds bool, otherwise string) {
	switch s := v.current; {
	case holds || v.err != nil:
	case s == nil || s.Site == nil:
		v.err = errors.New(otherwise)
	default:
		v.err = fmt.Errorf("%v at %v: %s", s.Op, s.Site.Position, otherwise)
	}
}

func (v *verifier) define(x Var) {
	v.require(v.IsTemporary(x) && v.owners[x] == nil, "a temporary is set twice, or a constant is set")
	v.owners[x], v.visible[x] = v.routine, true
}

func (v *verifier) mention(x Var, s *Stmt) {
	if v.IsMutable(x) {
		v.require(s.Op == OpCopy && v.IsMutable(s.Dst) != v.IsMutable(s.A), "a mutable variable is outside a copy to or from another sort")
		v.require(v.owners[x] == nil || v.owners[x] == v.routine, "two routines share a variable")
		v.owners[x] = v.routine
	} else if v.IsTemporary(x) {
		v.require(v.visible[x] && v.owners[x] == v.routine, "a temporary is used outside its scope")
	}
}

func (v *verifier) list(list []*Stmt) {
	for _, s := range list {
		v.current = s
		v.require(!v.seen[s], "a statement stands in two places")
		v.seen[s] = true
		for x := range s.Uses() {
			v.mention(*x, s)
		}
		v.statement(s)
		for x := range s.Defs() {
			if v.IsMutable(*x) {
				v.mention(*x, s)
			} else {
				v.define(*x)
			}
		}
	}
	for _, s := range list {
		for x := range s.Defs() {
			v.visible[*x] = false
		}
	}
}

func (v *verifier) statement(s *Stmt) {
	is := func(x Var, k Kind) bool { return x == 0 || v.Kind(x) == k }
	alike := func(a, b []Var) bool { return slices.EqualFunc(a, b, func(x, y Var) bool { return is(x, v.Kind(y)) }) }
	switch s.Op {
	case OpBlock:
		v.blocks = append(v.blocks, s)
		v.list(s.Body)
		v.blocks = v.blocks[:len(v.blocks)-1]
	case OpLoop:
		v.list(s.Body)
	case OpIf:
		v.require(s.A != 0 && is(s.A, Bool), "the condition is no boolean")
		v.list(s.Body)
		v.list(s.Else)
	case OpLeave:
		v.require(slices.Contains(v.blocks, s.Target), "its block is not around it")
	case OpReturn:
		v.require(s == v.routine.Body[len(v.routine.Body)-1], "it is not the routine's last statement")
	case OpCall:
		v.require(slices.Contains(v.done, s.Callee), "the routine is not listed before its caller")
		v.require(alike(s.Values, s.Callee.Params), "the arguments do not fit")
		v.require(alike(s.Results, s.Callee.Results()) || !FallsThrough(s.Callee.Body), "the results do not fit")
	case OpLoad, OpStore, OpGrow:
		v.require(s.Region != nil && is(s.A, Int) && is(s.B, Int) && is(s.Dst, Int), "it has no region, or an operand that is no word")
		v.require(s.Region != v.Receiver || len(s.Fields) > 0, "it reaches the receiver, and names no field")
		v.require(s.Op == OpLoad || s.Region == nil || !s.Region.ReadOnly, "it writes a region that is read-only")
	case OpSelect:
		v.require(is(s.A, Bool) && alike([]Var{s.B, s.C}, []Var{s.Dst, s.Dst}), "the kinds do not fit")
	case OpEqual, OpLess, OpLessEqual, OpBelow:
		v.require(is(s.Dst, Bool) && is(s.A, v.Kind(s.B)), "the kinds do not fit")
	default:
		if s.Op == OpCopy || OpAdd <= s.Op && s.Op <= OpExtend {
			v.require(s.A != 0 && alike([]Var{s.A, s.B}, []Var{s.Dst, s.Dst}), "the kinds do not fit")
		}
	}
}
