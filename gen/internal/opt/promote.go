package opt

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// promote keeps words of memory in variables. A record's words are loaded together before the first
// statement that uses the record, and stored together after the last, so that they move by wide
// loads and stores. A word of the receiver that a loop changes is loaded and stored outside it.
//
// A word stays in memory if some other access between those points may touch it, unless that
// is in cold code: the word is then stored before it, and loaded again after it.
func promote(f *tree.Func) {
	f.Analyze()
	p := &promoter{Func: f, effects: effects{}, defs: definitions(f), made: map[*tree.Stmt]bool{}}
	for body := range f.Bodies() {
		*body = p.list(*body)
	}
	repairScopes(f)
}

type promoter struct {
	*tree.Func
	effects
	defs []*tree.Stmt
	made map[*tree.Stmt]bool // the accesses that this pass has added
}

// A base is the address of a record, or 0 for the fixed words of the receiver.
type base struct {
	region *tree.Region
	index  tree.Var
	// The words that move lane by lane are a record by themselves, so that they move only in the branch that needs them.
	inValue bool
}

// A usage is how the hot code of a list uses one word.
type usage struct {
	access        *tree.Stmt // one of them
	loads, stores int
	looped        bool // some access is in a loop
	variable      tree.Var
}

// A record is how the hot code of a list uses a base.
type record struct {
	base
	words       []*usage
	first, last int     // the statements that do
	sides       [2]bool // of the last one, in which they do
}

// isOffMainPath reports whether a statement's Body should not sway what the code around it keeps in variables.
func isOffMainPath(s *tree.Stmt) bool { return s.Cold() || s.Placement == tree.OutOfLine }

// visitWithContext visits each statement in a list, and says whether it is in hot code, and in a loop.
func visitWithContext(list []*tree.Stmt, hot, looped bool, visit func(s *tree.Stmt, hot, looped bool)) {
	for _, s := range list {
		if visit(s, hot, looped); s.Op <= tree.OpIf {
			visitWithContext(s.Body, hot && !isOffMainPath(s), looped || s.Op == tree.OpLoop, visit)
			visitWithContext(s.Else, hot, looped, visit)
		}
	}
}

func (p *promoter) list(list []*tree.Stmt) []*tree.Stmt {
	done := map[base]bool{}
	for changed := true; changed; {
		changed = false
		for _, r := range p.records(list) {
			if done[r.base] {
				continue
			}
			if done[r.base] = true; p.choose(list, r) {
				list, changed = p.replace(list, r), true
				break
			}
		}
	}
	for _, s := range list {
		if !s.Cold() {
			s.Body = p.list(s.Body)
		}
		s.Else = p.list(s.Else)
	}
	return list
}

// records returns those of a list whose addresses are in scope there.
func (p *promoter) records(list []*tree.Stmt) (records []*record) {
	byBase, inner := map[base]*record{}, map[tree.Var]bool{}
	for i, outer := range list {
		note := func(side int) func(s *tree.Stmt, hot, looped bool) {
			return func(s *tree.Stmt, hot, looped bool) {
				if s.Op == tree.OpRecord && s != outer {
					inner[s.Dst] = true
				}
				if !hot || !p.isPromotable(s) || inner[s.A] {
					return
				}
				key := base{s.Region, s.A, layoutOf(p.Func, s) == tree.InValue}
				if byBase[key] == nil {
					byBase[key] = &record{base: key, first: i}
					records = append(records, byBase[key])
				}
				byBase[key].last, byBase[key].sides[side] = i, true
				byBase[key].note(s, looped)
			}
		}
		note(0)(outer, true, false)
		visitWithContext(outer.Body, !isOffMainPath(outer), outer.Op == tree.OpLoop, note(0))
		visitWithContext(outer.Else, true, false, note(1))
	}
	return records
}

// isPromotable reports whether a statement accesses a word that exists wherever its index is in scope.
func (p *promoter) isPromotable(s *tree.Stmt) bool {
	if !isAccess(s) || p.made[s] || slices.ContainsFunc(s.Fields, func(f *tree.Field) bool { return f.InMemory }) {
		return false
	}
	def := p.defs[s.A]
	return isFixed(p.Func, s) || def != nil && def.Op == tree.OpRecord && 0 <= s.Imm && s.Imm < def.Imm
}

func (r *record) note(s *tree.Stmt, looped bool) {
	u := r.word(s)
	if u == nil {
		u = &usage{access: s}
		r.words = append(r.words, u)
	}
	if u.looped = u.looped || looped; s.Op == tree.OpStore {
		u.stores++
	} else {
		u.loads++
	}
}

// word returns the usage of the word that a statement accesses, or nil.
func (r *record) word(s *tree.Stmt) *usage {
	if s.A == r.index && s.Region == r.region && isAccess(s) {
		for _, u := range r.words {
			if u.access.Imm == s.Imm {
				return u
			}
		}
	}
	return nil
}

// choose leaves in a record the words that are worth a variable at this level, and reports whether there are any.
func (p *promoter) choose(list []*tree.Stmt, r *record) bool {
	looped := slices.ContainsFunc(r.words, func(u *usage) bool { return u.looped })
	// Uses inside one statement are left to the list in it, unless they are on both sides of a branch, or in a loop.
	bothSides := r.sides[0] && r.sides[1]
	if r.first == r.last && !bothSides && (!looped || list[r.first].Op == tree.OpIf) {
		return false
	}
	r.words = slices.DeleteFunc(r.words, func(u *usage) bool { return !p.isWorthwhile(u) })
	visitWithContext(list[r.first:r.last+1], true, false, func(s *tree.Stmt, hot, _ bool) {
		if hot && (s.Region != nil || s.Op == tree.OpCall) && r.word(s) == nil {
			r.words = slices.DeleteFunc(r.words, func(u *usage) bool {
				return p.writes(s, u.access) || u.stores > 0 && p.touches(s, u.access)
			})
		}
	})
	slices.SortFunc(r.words, func(a, b *usage) int { return cmp.Compare(a.access.Imm, b.access.Imm) })
	return len(r.words) > 0
}

func (p *promoter) isWorthwhile(u *usage) bool {
	s := u.access
	isShared := s.Region.Space == tree.Heap && s.Fields == nil
	switch inValue, uniform := layoutOf(p.Func, s) == tree.InValue, p.Uniform(s.A); {
	case isShared && (u.stores > 0 || uniform): // a store that the source does not make could race with another goroutine
		return false
	case inValue:
		return true
	case uniform:
		return u.stores > 1 || u.stores > 0 && u.looped
	}
	return u.loads+u.stores > 1 || u.looped
}

// replace returns a list in which a record's words are in variables.
func (p *promoter) replace(list []*tree.Stmt, r *record) []*tree.Stmt {
	b := &builder{Func: p.Func, site: list[r.first].Site, code: slices.Clone(list[:r.first])}
	for _, u := range r.words {
		u.variable = p.Mutable(tree.Int)
	}
	p.fill(b, r.words)
	body := p.substitute(list[r.first:r.last+1], r, true)
	var onward []*tree.Stmt
	if leaves := dirtyEscapes(body, r); len(leaves) > 0 {
		onward = b.intercept(body, leaves)
	} else {
		b.add(body...)
	}
	p.flush(b, r.words)
	return slices.Concat(b.code, onward, list[r.last+1:])
}

// fill loads some words into their variables.
func (p *promoter) fill(b *builder, words []*usage) {
	var loaded []tree.Var
	for _, u := range words {
		loaded = append(loaded, b.load(u.access))
		p.made[b.code[len(b.code)-1]] = true
	}
	for i, u := range words {
		b.set(u.variable, loaded[i])
	}
}

// flush stores those of some words that hot code changes.
func (p *promoter) flush(b *builder, words []*usage) {
	words = slices.DeleteFunc(slices.Clone(words), func(u *usage) bool { return u.stores == 0 })
	var values []tree.Var
	for _, u := range words {
		values = append(values, b.get(u.variable))
	}
	for i, u := range words {
		b.store(u.access, values[i])
		p.made[b.code[len(b.code)-1]] = true
	}
}

func (p *promoter) substitute(list []*tree.Stmt, r *record, hot bool) []*tree.Stmt {
	b := &builder{Func: p.Func}
	for _, s := range list {
		b.site = s.Site
		switch u := r.word(s); {
		case u != nil && s.Op == tree.OpLoad:
			b.set(s.Dst, u.variable)
		case u != nil:
			if b.set(u.variable, s.B); u.stores == 0 { // nothing else will store it
				b.add(s)
			}
		case !hot && (s.Region != nil || s.Op == tree.OpCall):
			except := func(affects func(s, access *tree.Stmt) bool) []*usage {
				return slices.DeleteFunc(slices.Clone(r.words), func(u *usage) bool { return !affects(s, u.access) })
			}
			p.flush(b, except(p.touches))
			b.add(s)
			p.fill(b, except(p.writes))
		default:
			if s.Op <= tree.OpIf {
				s.Body, s.Else = p.substitute(s.Body, r, hot && !isOffMainPath(s)), p.substitute(s.Else, r, hot)
			}
			b.add(s)
		}
	}
	return b.code
}

// dirtyEscapes returns the Leaves out of a list that a lane may take after it has changed a word's variable.
func dirtyEscapes(list []*tree.Stmt, r *record) []*tree.Stmt {
	dirties := func(outer *tree.Stmt) bool {
		for s := range tree.All([]*tree.Stmt{outer}) {
			if s.Op == tree.OpCopy && slices.ContainsFunc(r.words, func(u *usage) bool { return u.stores > 0 && u.variable == s.Dst }) {
				return true
			}
		}
		return false
	}
	if first := slices.IndexFunc(list, dirties); first >= 0 {
		return escapes(list[first:])
	}
	return nil
}
