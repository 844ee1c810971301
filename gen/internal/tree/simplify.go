package tree

import (
	"maps"
	"slices"
)

// Simplify folds constants, forwards copies and loads, and drops what is
// computed twice, never used or never reached. It keeps the function's meaning
// for one lane, and so knows nothing of masks.
func (f *Func) Simplify() {
	const rounds = 3 // one round's dropped branches let the next see further
	for range rounds {
		p := &simplifier{Func: f, same: map[Var]Var{}, definitions: map[Var]*Stmt{}, results: map[operation]Var{}}
		f.Body = p.list(f.Body, &knowledge{values: map[Var]Var{}})
		f.dropDead()
	}
}

type simplifier struct {
	*Func
	same        map[Var]Var // for each temporary that was dropped, what stands for it
	definitions map[Var]*Stmt
	results     map[operation]Var // of the statements that are in scope
}

type operation struct {
	op      Op
	a, b, c Var
	imm     int64
	region  *Region
}

func (s *Stmt) operation() operation { return operation{s.Op, s.A, s.B, s.C, s.Imm, s.Region} }

// knowledge is what holds at one point, and may cease to.
type knowledge struct {
	values map[Var]Var // of mutable variables, and of conditions that a branch has settled
	words  []word
}

// A word is a known value in memory.
type word struct {
	load  operation
	value Var
}

func (k *knowledge) clone() *knowledge {
	return &knowledge{maps.Clone(k.values), slices.Clone(k.words)}
}

// forget drops what some statements may change.
func (k *knowledge) forget(list []*Stmt) {
	for s := range All(list) {
		switch s.Op {
		case OpCopy:
			delete(k.values, s.Dst)
		case OpStore:
			k.words = slices.DeleteFunc(k.words, func(w word) bool { return s.mayChange(w.load) })
		case OpGrow:
			k.words = nil
		}
	}
}

// mayChange reports whether a Store may change what a load gives. An index that
// is in scope at both has the same value at both.
func (s *Stmt) mayChange(load operation) bool {
	overlap := s.Region == load.region || s.Region.Space == Heap && load.region.Space == Heap
	return overlap && !load.region.Headers && (s.Size != 8 || s.A != load.a || s.Imm == load.imm)
}

// list returns the simplified statements, and updates k to hold after them.
func (p *simplifier) list(list []*Stmt, k *knowledge) []*Stmt {
	var kept []*Stmt
	for pending := slices.Clone(list); len(pending) > 0 && FallsThrough(kept); {
		s := pending[0]
		for v := range s.uses() {
			*v = p.resolve(*v, k)
		}
		keep, following := p.statement(s, k)
		if keep {
			kept = append(kept, s)
		}
		if pending = pending[1:]; len(following) > 0 {
			pending = slices.Concat(following, pending)
		}
	}
	for _, s := range kept {
		if p.results[s.operation()] == s.Dst {
			delete(p.results, s.operation())
		}
	}
	return kept
}

func (p *simplifier) resolve(v Var, k *knowledge) Var {
	if same, ok := p.same[v]; ok {
		v = same
	}
	if known, ok := k.values[v]; ok {
		return p.resolve(known, k)
	}
	return v
}

// statement simplifies s in place. It reports whether s is still needed, and
// returns statements that have moved from inside it to behind it.
func (p *simplifier) statement(s *Stmt, k *knowledge) (keep bool, following []*Stmt) {
	switch s.Op {
	case OpIf:
		return p.branch(s, k)
	case OpBlock:
		if s.Body = withoutLastLeaves(s.Body, s); !leaves(s.Body, s) {
			return false, s.Body
		}
		s.Body = p.list(s.Body, k.clone())
		k.forget(s.Body)
	case OpLoop:
		k.forget(s.Body)
		s.Body = p.list(s.Body, k.clone())
	case OpStore:
		p.reduceAddress(s)
		k.forget([]*Stmt{s})
		if s.Size == 8 && s.Region.Space != Column {
			k.words = append(k.words, word{operation{op: OpLoad, a: s.A, imm: s.Imm, region: s.Region}, s.B})
		}
	case OpCopy:
		return p.copy(s, k), nil
	case OpGrow:
		k.forget([]*Stmt{s})
	case OpLeave, OpFail, OpTurn, OpTake:
	default:
		if same := p.known(s, k); same != 0 {
			p.same[s.Dst] = same
			return false, nil
		}
		p.definitions[s.Dst] = s
	}
	return true, nil
}

func (p *simplifier) copy(s *Stmt, k *knowledge) (keep bool) {
	switch {
	case p.IsMutable(s.Dst):
		keep = k.values[s.Dst] != s.A
		k.values[s.Dst] = s.A
		return keep
	case p.IsMutable(s.A):
		k.values[s.A] = s.Dst
		return true
	}
	p.same[s.Dst] = s.A
	return false
}

// known returns a variable that has the result of a pure statement already, or
// else notes that Dst has.
func (p *simplifier) known(s *Stmt, k *knowledge) Var {
	if s.Op == OpLoad {
		p.reduceAddress(s)
	} else if same := p.reduce(s); same != 0 {
		return same
	}
	key := s.operation()
	if s.Op == OpLoad && !s.Region.ReadOnly {
		if i := slices.IndexFunc(k.words, func(w word) bool { return w.load == key }); i >= 0 {
			return k.words[i].value
		}
		k.words = append(k.words, word{key, s.Dst})
		return 0
	}
	if same, ok := p.results[key]; ok {
		return same
	}
	p.results[key] = s.Dst
	return 0
}

// branch is statement for an If. It leaves an If in which one side never falls
// through with that side as its Body, and no Else.
func (p *simplifier) branch(s *Stmt, k *knowledge) (keep bool, following []*Stmt) {
	if not := p.definition(s.A); not.Op == OpNot {
		s.A, s.Negated = p.resolve(not.A, k), !s.Negated
	}
	if c, ok := p.Constant(s.A); ok {
		if (c != 0) != s.Negated {
			return false, s.Body
		}
		return false, s.Else
	}
	if len(s.Body) == 0 || FallsThrough(s.Body) && !FallsThrough(s.Else) {
		s.Body, s.Else, s.Negated, s.Placement = s.Else, s.Body, !s.Negated, InLine
	}

	if flat := p.flatten(s, k); flat != nil {
		return false, flat
	}

	inBody := k.clone()
	inBody.values[s.A], k.values[s.A] = p.Bool(!s.Negated), p.Bool(s.Negated)
	if s.Body = p.list(s.Body, inBody); !FallsThrough(s.Body) {
		following, s.Else = s.Else, nil
		return true, following
	}
	s.Else = p.list(s.Else, k)
	maps.DeleteFunc(k.values, func(v, value Var) bool { return inBody.values[v] != value })
	k.words = slices.DeleteFunc(k.words, func(w word) bool { return !slices.Contains(inBody.words, w) })
	return true, nil
}

// flatten returns an If as straight code, if it does no more than work out a
// boolean in a few steps, as the right side of && often does. Otherwise it returns nil.
func (p *simplifier) flatten(s *Stmt, k *knowledge) []*Stmt {
	const few = 8
	if len(s.Body) == 0 || len(s.Body) > few || len(s.Else) > 0 {
		return nil
	}
	steps, last := s.Body[:len(s.Body)-1], s.Body[len(s.Body)-1]
	before, known := k.values[last.Dst]
	harmful := func(s *Stmt) bool {
		return !s.Op.Pure() || s.Op == OpLoad || OpDiv <= s.Op && s.Op <= OpRemUnsigned || p.IsMutable(s.Dst)
	}
	if !known || !p.IsMutable(last.Dst) || p.Kind(last.Dst) != Bool || slices.ContainsFunc(steps, harmful) {
		return nil
	}
	choice := &Stmt{Op: OpSelect, Dst: p.Temporary(Bool), A: s.A, B: last.A, C: before, Site: s.Site}
	if s.Negated {
		choice.B, choice.C = choice.C, choice.B
	}
	last.A = choice.Dst
	return append(slices.Clip(steps), choice, last)
}

func leaves(list []*Stmt, block *Stmt) bool {
	for s := range All(list) {
		if s.Target == block {
			return true
		}
	}
	return false
}

// withoutLastLeaves rewrites a list that ends a block so that it reaches the end
// with fewer Leaves. That makes most early returns into an if and an else.
func withoutLastLeaves(list []*Stmt, block *Stmt) []*Stmt {
	endsInLeave := func(list []*Stmt) bool { return len(list) > 0 && list[len(list)-1].Target == block }
	for i, s := range list {
		switch {
		case s.Target == block:
			return list[:i]
		case s.Op != OpIf:
			continue
		case endsInLeave(s.Body):
			s.Else = slices.Concat(s.Else, list[i+1:])
		case endsInLeave(s.Else):
			s.Body = slices.Concat(s.Body, list[i+1:])
		case i < len(list)-1:
			continue
		}
		s.Body, s.Else = withoutLastLeaves(s.Body, block), withoutLastLeaves(s.Else, block)
		return list[:i+1]
	}
	return list
}
