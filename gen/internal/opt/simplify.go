package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// simplify folds constants, forwards copies, stores and loads, and drops what is computed twice,
// never used or never reached. It keeps the function's meaning for one lane, and so knows
// nothing of masks.
func simplify(f *tree.Func) {
	const rounds = 3 // one round's dropped branches let the next see further
	for range rounds {
		p := &simplifier{
			Func: f, effects: effects{}, counters: findCounters(f), same: make([]tree.Var, f.Vars()), values: make([]tree.Var, f.Vars()),
			definitions: map[tree.Var]*tree.Stmt{}, lengths: map[tree.Var]int{}, checks: map[tree.Var]check{}, results: map[operation]tree.Var{},
		}
		for body := range f.Bodies() {
			p.words = nil
			*body = p.list(*body)
		}
		if removeDeadCode(f); !p.restructured {
			return
		}
	}
}

type simplifier struct {
	*tree.Func
	effects
	counters     []bool
	same         []tree.Var // for each temporary that was dropped, what stands for it
	definitions  map[tree.Var]*tree.Stmt
	lengths      map[tree.Var]int
	checks       map[tree.Var]check
	results      map[operation]tree.Var // of the statements that are in scope
	restructured bool

	// These hold at one point, and may cease to.
	values []tree.Var // of mutable variables, and of conditions that a branch has settled
	trail  []binding  // the earlier values, by which a branch's changes are undone
	words  []word
}

type operation struct {
	op      tree.Op
	a, b, c tree.Var
	imm     int64
	region  *tree.Region
}

func operationOf(s *tree.Stmt) operation { return operation{s.Op, s.A, s.B, s.C, s.Imm, s.Region} }

type binding struct{ variable, value tree.Var }

// A word is a known value in memory.
type word struct {
	access *tree.Stmt
	value  tree.Var
}

// lookUp returns what a table has for a variable, which may be newer than the table.
func lookUp(table []tree.Var, v tree.Var) tree.Var {
	if int(v) < len(table) {
		return table[v]
	}
	return 0
}

func grown(table []tree.Var, v tree.Var) []tree.Var {
	return append(table, make([]tree.Var, max(0, int(v)+1-len(table)))...)
}

func (p *simplifier) bind(v, value tree.Var) {
	p.values = grown(p.values, v)
	p.trail = append(p.trail, binding{v, p.values[v]})
	p.values[v] = value
}

func (p *simplifier) replace(v, with tree.Var) {
	p.same = grown(p.same, v)
	p.same[v] = with
}

// simplifyBranch simplifies a list, given the value of a condition unless that is absent, and then goes
// back to what was known before it. It returns the
// values that the list has changed, and the words that were known after it.
func (p *simplifier) simplifyBranch(list *[]*tree.Stmt, condition tree.Var, holds bool) (changed map[tree.Var]tree.Var, words []word) {
	mark, before := len(p.trail), slices.Clone(p.words)
	p.assume(condition, holds)
	*list = p.list(*list)
	changed = map[tree.Var]tree.Var{}
	for _, b := range p.trail[mark:] {
		changed[b.variable] = p.values[b.variable]
	}
	for _, b := range slices.Backward(p.trail[mark:]) {
		p.values[b.variable] = b.value
	}
	p.trail, p.words, words = p.trail[:mark], before, p.words
	return changed, words
}

// forget drops what some statements may change.
func (p *simplifier) forget(list []*tree.Stmt) {
	for s := range tree.All(list) {
		if s.Op == tree.OpCopy && lookUp(p.values, s.Dst) != 0 {
			p.bind(s.Dst, 0)
		}
		p.forgetWords(s)
	}
}

func (p *simplifier) forgetWords(s *tree.Stmt) {
	if mayWrite(s) {
		p.words = slices.DeleteFunc(p.words, func(w word) bool { return p.writes(s, w.access) })
	}
}

// list returns the simplified statements, and updates what is known to hold after them.
func (p *simplifier) list(list []*tree.Stmt) (kept []*tree.Stmt) {
	pending := slices.Clone(list)
	slices.Reverse(pending)
	for len(pending) > 0 {
		s := pending[len(pending)-1]
		for v := range s.Uses() {
			*v = p.resolve(*v)
		}
		keep, following := p.statement(s)
		pending = pending[:len(pending)-1]
		for _, s := range slices.Backward(following) {
			pending = append(pending, s)
		}
		if !keep {
			continue
		}
		if kept = append(kept, s); !tree.FallsThrough(kept) {
			break
		}
	}
	for _, s := range kept {
		if s.Op.Pure() && p.results[operationOf(s)] == s.Dst {
			delete(p.results, operationOf(s))
		}
	}
	return kept
}

func (p *simplifier) resolve(v tree.Var) tree.Var {
	if same := lookUp(p.same, v); same != 0 {
		v = same
	}
	if known := lookUp(p.values, v); known != 0 {
		return p.resolve(known)
	}
	return v
}

// statement simplifies s in place. It reports whether s is still needed, and
// returns statements that have moved from inside it to behind it.
func (p *simplifier) statement(s *tree.Stmt) (keep bool, following []*tree.Stmt) {
	switch {
	case s.Op == tree.OpIf:
		return p.branch(s)
	case s.Op == tree.OpBlock:
		if s.Body = withoutLastLeaves(s.Body, s); !tree.Leaves(s.Body, s) {
			return false, s.Body
		}
		p.simplifyBranch(&s.Body, 0, false)
		p.forget(s.Body)
	case s.Op == tree.OpLoop:
		p.forget(s.Body)
		p.simplifyBranch(&s.Body, 0, false)
	case s.Op == tree.OpStore:
		return p.store(s), nil
	case s.Op == tree.OpCopy:
		return p.copy(s), nil
	case !s.Op.Pure():
		p.forgetWords(s)
	default:
		if same := p.known(s); same != 0 {
			p.replace(s.Dst, same)
			return false, nil
		}
		if p.definitions[s.Dst] = s; p.Kind(s.Dst) == tree.Int {
			p.lengths[s.Dst] = min(64, p.lengthOf(s))
		} else if s.Op == tree.OpBelow && p.boundOf(s.A) > p.length(s.B) {
			p.checks[s.A] = check{s.Dst, p.length(s.B)}
		}
	}
	return true, nil
}

func (p *simplifier) store(s *tree.Stmt) (keep bool) {
	p.reduceAddress(s)
	if s.Size < 8 || s.Region.Space == tree.Column {
		p.forgetWords(s)
		return true
	}
	if p.wordAt(s) == s.B {
		return false
	}
	p.forgetWords(s)
	p.words = append(p.words, word{s, s.B})
	return true
}

// wordAt returns the value in the word of an access, or 0 if that is not known.
func (p *simplifier) wordAt(s *tree.Stmt) tree.Var {
	for _, w := range p.words {
		if w.access.A == s.A && w.access.Imm == s.Imm && w.access.Region == s.Region {
			return w.value
		}
	}
	return 0
}

func (p *simplifier) copy(s *tree.Stmt) (keep bool) {
	switch {
	case p.IsMutable(s.Dst):
		keep = lookUp(p.values, s.Dst) != s.A
		p.bind(s.Dst, s.A)
		return keep
	case p.IsMutable(s.A):
		if p.bind(s.A, s.Dst); p.counters[s.A] {
			p.lengths[s.Dst] = 63
		}
		return true
	}
	p.replace(s.Dst, s.A)
	return false
}

// known returns a variable that has the result of a pure statement already, or
// else notes that Dst has.
func (p *simplifier) known(s *tree.Stmt) tree.Var {
	if s.Op == tree.OpLoad {
		p.reduceAddress(s)
	} else if same := p.reduce(s); same != 0 {
		return same
	}
	if s.Op == tree.OpLoad && !s.Region.ReadOnly {
		same := p.wordAt(s)
		if same == 0 {
			p.words = append(p.words, word{s, s.Dst})
		}
		return same
	}
	key := operationOf(s)
	if same, ok := p.results[key]; ok {
		return same
	}
	p.results[key] = s.Dst
	return 0
}
