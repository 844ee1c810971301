package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// simplify does constant folding, copy propagation, forwarding of stores and loads to later loads, and
// the elimination of common subexpressions, dead code and unreachable code. Each of its few rounds is one
// forward walk over the tree. It runs after most other passes.
//
// Its algebraic rules are in simplify_algebra.go, its handling of branches in simplify_branches.go, and
// its reasoning about conditions in simplify_facts.go.
func simplify(f *tree.Func) {
	const rounds = 3 // removing branches in one round exposes more to the next
	for range rounds {
		p := &simplifier{
			Func: f, effectCache: effectCache{}, counters: findCounters(f), replacements: make([]tree.Var, f.NumVars()), values: make([]tree.Var, f.NumVars()),
			definitions: map[tree.Var]*tree.Stmt{}, bitLengths: map[tree.Var]int{}, checks: map[tree.Var]boundsCheck{}, available: map[operation]tree.Var{},
		}
		for body := range f.Bodies() {
			p.memory = nil
			*body = p.list(*body)
		}
		removeDeadCode(f)
		if !p.restructured {
			return
		}
	}
}

// A simplifier holds the state of one round of simplify.
type simplifier struct {
	*tree.Func
	effectCache
	counters     []bool                   // by Var: the result of findCounters
	replacements []tree.Var               // by Var: the variable that replaces a temporary which was removed
	definitions  map[tree.Var]*tree.Stmt  // the pure statement that assigns each temporary, if it is not a Copy
	bitLengths   map[tree.Var]int         // an upper bound on each integer's significant bits; see bitLength
	checks       map[tree.Var]boundsCheck // by the integer that is checked
	available    map[operation]tree.Var   // the result of each pure statement in scope, except copies and loads of writable memory
	restructured bool                     // a branch was removed, so another round may find more

	// The remaining fields hold the facts that are true at the current point of the walk.
	values  []tree.Var  // by Var: the value of a mutable variable, or of a condition that a branch has tested
	undoLog []binding   // the earlier entries of values, for restoring them after a branch
	memory  []knownWord // the words of memory whose values are known
}

// An operation is a pure statement without its result: the key for finding common subexpressions.
type operation struct {
	op      tree.Op
	a, b, c tree.Var
	imm     int64
	region  *tree.Region
}

func operationOf(s *tree.Stmt) operation { return operation{s.Op, s.A, s.B, s.C, s.Imm, s.Region} }

// A binding is one entry of simplifier.values.
type binding struct{ variable, value tree.Var }

// A knownWord records that the word which access touches holds value.
type knownWord struct {
	access *tree.Stmt
	value  tree.Var
}

// lookUp returns table[v], or 0 if v was created after the table and lies beyond its end.
func lookUp(table []tree.Var, v tree.Var) tree.Var {
	if int(v) < len(table) {
		return table[v]
	}
	return 0
}

// grown returns table, lengthened if necessary so that v can index it.
func grown(table []tree.Var, v tree.Var) []tree.Var {
	return append(table, make([]tree.Var, max(0, int(v)+1-len(table)))...)
}

// setValue records that v now has the given value, or an unknown one if value is 0. The change can be
// undone from p.undoLog.
func (p *simplifier) setValue(v, value tree.Var) {
	p.values = grown(p.values, v)
	p.undoLog = append(p.undoLog, binding{v, p.values[v]})
	p.values[v] = value
}

// replace makes later statements use replacement instead of the temporary v.
func (p *simplifier) replace(v, replacement tree.Var) {
	p.replacements = grown(p.replacements, v)
	p.replacements[v] = replacement
}

// simplifyBranch simplifies *list under the assumption that condition, unless it is absent, equals
// truth. It then restores the facts that were known before. It returns the entries of p.values that the list
// has changed, and the words of memory that were known, both as of the list's end.
func (p *simplifier) simplifyBranch(list *[]*tree.Stmt, condition tree.Var, truth bool) (changed map[tree.Var]tree.Var, words []knownWord) {
	mark, before := len(p.undoLog), slices.Clone(p.memory)
	p.assume(condition, truth)
	*list = p.list(*list)
	changed = map[tree.Var]tree.Var{}
	for _, b := range p.undoLog[mark:] {
		changed[b.variable] = p.values[b.variable]
	}
	for _, b := range slices.Backward(p.undoLog[mark:]) {
		p.values[b.variable] = b.value
	}
	p.undoLog, p.memory, words = p.undoLog[:mark], before, p.memory
	return changed, words
}

// forget discards the facts that the statements of list may invalidate.
func (p *simplifier) forget(list []*tree.Stmt) {
	for s := range tree.All(list) {
		if known := lookUp(p.values, s.Dst); s.Op == tree.OpCopy && known != 0 && known != s.A {
			p.setValue(s.Dst, 0)
		}
		p.forgetWords(s)
	}
}

// forgetWords discards the known words of memory that s may write. After a wait it also discards the available
// expressions, since computing one again is cheaper than keeping it in a frame.
func (p *simplifier) forgetWords(s *tree.Stmt) {
	if isWait(s) {
		p.memory = nil
		clear(p.available)
	}
	if mayWrite(s) {
		p.memory = slices.DeleteFunc(p.memory, func(w knownWord) bool { return p.writes(s, w.access) })
	}
}

// list returns the simplified list, and updates the known facts to those at its end.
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
		kept = append(kept, s)
		if !tree.FallsThrough(kept) {
			break
		}
	}
	for _, s := range kept { // the list's temporaries go out of scope
		if s.Op.Pure() && p.available[operationOf(s)] == s.Dst {
			delete(p.available, operationOf(s))
		}
	}
	return kept
}

// resolve returns the simplest variable that is known to equal v at this point.
func (p *simplifier) resolve(v tree.Var) tree.Var {
	if same := lookUp(p.replacements, v); same != 0 {
		v = same
	}
	if known := lookUp(p.values, v); known != 0 {
		return p.resolve(known)
	}
	return v
}

// statement simplifies s in place. keep reports whether s is still needed. following holds statements
// that have moved out of s, which the caller must simplify next.
func (p *simplifier) statement(s *tree.Stmt) (keep bool, following []*tree.Stmt) {
	switch {
	case s.Op == tree.OpIf:
		return p.simplifyIf(s)
	case s.Op == tree.OpBlock:
		s.Body = removeTailLeaves(s.Body, s)
		if !tree.ContainsLeave(s.Body, s) {
			return false, s.Body
		}
		// The facts at the end of the Body are dropped, since they need not hold for a lane that has left early.
		p.simplifyBranch(&s.Body, 0, false)
		p.forget(s.Body)
	case s.Op == tree.OpLoop:
		p.forget(s.Body) // first, because an earlier iteration may have run
		p.simplifyBranch(&s.Body, 0, false)
	case s.Op == tree.OpStore:
		return p.store(s), nil
	case s.Op == tree.OpCopy:
		return p.copy(s), nil
	case isWait(s):
		p.forgetWords(s)
		return true, p.restate(s.Site)
	case !s.Op.Pure():
		p.forgetWords(s)
	default:
		if same := p.findEquivalent(s); same != 0 {
			p.replace(s.Dst, same)
			return false, nil
		}
		p.definitions[s.Dst] = s
		if p.Kind(s.Dst) == tree.Int {
			p.bitLengths[s.Dst] = min(64, p.resultBitLength(s))
		} else if s.Op == tree.OpBelow && p.checkedBitLength(s.A) > p.bitLength(s.B) {
			p.checks[s.A] = boundsCheck{s.Dst, p.bitLength(s.B)}
		}
	}
	return true, nil
}

// restate returns assignments that give each mutable variable with a known value that value again. After a
// wait, they keep such a variable from being live during it, and so from taking a word of the frame.
func (p *simplifier) restate(site *tree.Site) []*tree.Stmt {
	b := newBuilder(p.Func, site)
	for v, value := range p.values {
		if v := tree.Var(v); value != 0 && p.IsMutable(v) {
			b.Set(v, value)
			p.setValue(v, 0) // or the assignment would be dropped as redundant
		}
	}
	return b.Code
}

// store simplifies the Store s. It returns false if the word is known to hold the stored value already.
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
	p.memory = append(p.memory, knownWord{s, s.B})
	return true
}

// wordAt returns the value of the word that the access s touches, or 0 if that is not known.
func (p *simplifier) wordAt(s *tree.Stmt) tree.Var {
	for _, w := range p.memory {
		if w.access.A == s.A && w.access.Imm == s.Imm && w.access.Region == s.Region {
			return w.value
		}
	}
	return 0
}

// copy propagates the Copy s, and reports whether s is still needed.
func (p *simplifier) copy(s *tree.Stmt) (keep bool) {
	switch {
	case p.IsMutable(s.Dst):
		keep = lookUp(p.values, s.Dst) != s.A
		p.setValue(s.Dst, s.A)
		return keep
	case p.IsMutable(s.A):
		p.setValue(s.A, s.Dst) // later reads of the mutable variable reuse this one
		if p.counters[s.A] {
			p.bitLengths[s.Dst] = 63
		}
		return true
	}
	p.replace(s.Dst, s.A)
	return false
}

// findEquivalent returns an existing variable that equals the result of the pure statement s. If there
// is none, it returns 0 and records s as available for later statements. It may rewrite s into a cheaper form.
func (p *simplifier) findEquivalent(s *tree.Stmt) tree.Var {
	if s.Op == tree.OpLoad {
		p.reduceAddress(s)
	} else if same := p.reduce(s); same != 0 {
		return same
	}
	if s.Op == tree.OpLoad && !s.Region.ReadOnly {
		same := p.wordAt(s)
		if same == 0 {
			p.memory = append(p.memory, knownWord{s, s.Dst})
		}
		return same
	}
	key := operationOf(s)
	if same, ok := p.available[key]; ok {
		return same
	}
	p.available[key] = s.Dst
	return 0
}
