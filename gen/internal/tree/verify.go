package tree

import (
	"errors"
	"fmt"
	"slices"
)

// Verify checks the rules for control flow and variables in the package's documentation. It also checks
// the operands' kinds in branches, calls, memory accesses, copies, comparisons, selects and the operations
// from OpAdd to OpExtend. It returns an error for the first violation.
func (f *Func) Verify() error {
	v := &verifier{Func: f, visible: make([]bool, len(f.vars)), owners: make([]*Routine, len(f.vars)), seen: map[*Stmt]bool{}}
	for _, r := range append(slices.Clone(f.Routines), &Routine{Name: f.Name, Body: f.Body}) {
		v.routine = r
		for _, param := range r.Params {
			v.define(param)
		}
		v.list(r.Body)
		if isMain := !slices.Contains(f.Routines, r); !isMain && FallsThrough(r.Body) {
			v.require(len(r.Body) > 0 && r.Body[len(r.Body)-1].Op == OpReturn, "the routine ends without a return")
		}
		v.done = append(v.done, r)
		if v.err != nil {
			return fmt.Errorf("%s: %w", r.Name, v.err)
		}
	}
	live := f.Liveness(nil)
	for x := range f.vars {
		if f.IsMutable(Var(x)) && live.MayBeUnset(Var(x)) {
			return errors.New(f.Name + ": a mutable variable may be read before it is assigned")
		}
	}
	return nil
}

type verifier struct {
	*Func
	routine *Routine   // the routine that is being checked; the main body counts as one
	done    []*Routine // the routines that have been checked
	owners  []*Routine // by Var: the routine in which the variable appears
	visible []bool     // by Var: the temporary is in scope
	blocks  []*Stmt    // the enclosing Blocks
	seen    map[*Stmt]bool
	current *Stmt // the statement that an error is reported for
	err     error
}

// require records message as the error if holds is false and there is no error yet.
func (v *verifier) require(holds bool, message string) {
	switch s := v.current; {
	case holds || v.err != nil:
	case s == nil || s.Site == nil:
		v.err = errors.New(message)
	default:
		v.err = fmt.Errorf("%v at %v: %s", s.Op, s.Site.Position, message)
	}
}

// define checks the assignment of the temporary x, and brings x into scope.
func (v *verifier) define(x Var) {
	v.require(v.IsTemporary(x) && v.owners[x] == nil, "a temporary is assigned twice, or a constant is assigned")
	v.owners[x], v.visible[x] = v.routine, true
}

// checkOperand checks that the variable x may appear in s.
func (v *verifier) checkOperand(x Var, s *Stmt) {
	if v.IsMutable(x) {
		v.require(s.Op == OpCopy && v.IsMutable(s.Dst) != v.IsMutable(s.A), "a mutable variable may appear only in a copy to or from a temporary or a constant")
		v.require(v.owners[x] == nil || v.owners[x] == v.routine, "two routines share a variable")
		v.owners[x] = v.routine
	} else if v.IsTemporary(x) {
		v.require(v.visible[x] && v.owners[x] == v.routine, "a temporary is used outside its scope")
	}
}

// list checks the statements of list, and then ends the scope of the temporaries that they assign.
func (v *verifier) list(list []*Stmt) {
	for _, s := range list {
		v.current = s
		v.require(!v.seen[s], "a statement appears twice")
		v.seen[s] = true
		for x := range s.Uses() {
			v.checkOperand(*x, s)
		}
		v.statement(s)
		for x := range s.Defs() {
			if v.IsMutable(*x) {
				v.checkOperand(*x, s)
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

// statement checks the rules that are specific to the operation of s, and the statements nested in s.
func (v *verifier) statement(s *Stmt) {
	// An absent operand passes as any kind.
	hasKind := func(x Var, k Kind) bool { return x == 0 || v.Kind(x) == k }
	sameKinds := func(a, b []Var) bool {
		return slices.EqualFunc(a, b, func(x, y Var) bool { return hasKind(x, v.Kind(y)) })
	}
	switch s.Op {
	case OpBlock:
		v.blocks = append(v.blocks, s)
		v.list(s.Body)
		v.blocks = v.blocks[:len(v.blocks)-1]
	case OpLoop:
		v.list(s.Body)
	case OpIf:
		v.require(s.A != 0 && hasKind(s.A, Bool), "the condition is not a boolean")
		v.list(s.Body)
		v.list(s.Else)
	case OpLeave:
		v.require(slices.Contains(v.blocks, s.Target), "the target block does not enclose the leave")
	case OpReturn:
		v.require(s == v.routine.Body[len(v.routine.Body)-1], "the return is not the routine's last statement")
	case OpCall:
		v.require(slices.Contains(v.done, s.Callee), "the routine is not listed before its caller")
		v.require(sameKinds(s.Values, s.Callee.Params), "the arguments do not match the routine's parameters")
		v.require(sameKinds(s.Results, s.Callee.Results()) || !FallsThrough(s.Callee.Body), "the results do not match the routine's")
	case OpLoad, OpStore, OpGrow:
		v.require(s.Region != nil && hasKind(s.A, Int) && hasKind(s.B, Int) && hasKind(s.Dst, Int), "the access has no region, or has an operand that is not an integer")
		v.require(s.Region != v.Receiver || len(s.Fields) > 0, "an access to the receiver lists no field")
		v.require(s.Op == OpLoad || s.Region == nil || !s.Region.ReadOnly, "the statement writes a read-only region")
	case OpSelect:
		v.require(hasKind(s.A, Bool) && sameKinds([]Var{s.B, s.C}, []Var{s.Dst, s.Dst}), "the operands' kinds do not match")
	case OpEqual, OpLess, OpLessEqual, OpBelow:
		v.require(hasKind(s.Dst, Bool) && hasKind(s.A, v.Kind(s.B)), "the operands' kinds do not match")
	default:
		if s.Op == OpCopy || OpAdd <= s.Op && s.Op <= OpExtend {
			v.require(s.A != 0 && sameKinds([]Var{s.A, s.B}, []Var{s.Dst, s.Dst}), "the operands' kinds do not match")
		}
	}
}
