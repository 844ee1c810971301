package opt

import (
	"cmp"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// promote is register promotion: it keeps words of memory in variables. The words of a record (an element of
// an array or a slice) are loaded together before the first statement that uses the record, and stored
// together after the last, so that lowering can use wide loads and stores. A word of the receiver that a
// loop changes is loaded before the loop and stored after it.
//
// A word stays in memory if another access in that range may alias it, unless both only read. An aliasing
// access in cold or out-of-line code is no obstacle either: the word is stored before that access and reloaded
// after it.
func promote(f *tree.Func) {
	f.Analyze()
	p := &promoter{Func: f, effectCache: effectCache{}, defs: definitions(f), added: map[*tree.Stmt]bool{}}
	for body := range f.Bodies() {
		*body = p.list(*body)
	}
	repairScopes(f)
}

type promoter struct {
	*tree.Func
	effectCache
	defs  []*tree.Stmt        // from [definitions]
	added map[*tree.Stmt]bool // the accesses that this pass has added, which it must not promote again
}

// A recordKey identifies a group of words that are promoted together. index is the address of a record,
// or 0 for the words at constant offsets in the receiver.
type recordKey struct {
	region *tree.Region
	index  tree.Var
	// inGoValue puts the words with the layout InGoValue into a group of their own. They are moved lane by
	// lane, so they should be loaded only in the branch that needs them.
	inGoValue bool
}

// A wordUse describes how the hot code of a statement list accesses one word.
type wordUse struct {
	access        *tree.Stmt // any one of the accesses
	loads, stores int
	inLoop        bool     // some access is in a loop that lies inside the list
	variable      tree.Var // holds the word once it is promoted
}

// A recordUse describes how the hot code of a statement list accesses one record.
type recordUse struct {
	recordKey
	words       []*wordUse
	first, last int     // the indexes in the list of the first and last statements that access it
	sides       [2]bool // whether any access is on each side
}

// These index recordUse.sides.
const (
	bodySide = iota // a statement of the list itself, or its Body
	elseSide        // the Else of a statement of the list
)

// isOffMainPath reports whether the Body of s is cold or out of line. Such code must not influence which
// words the code around it promotes. In this file, all other code is called hot.
func isOffMainPath(s *tree.Stmt) bool { return s.Cold() || s.Placement == tree.OutOfLine }

// visitWithContext calls visit for each statement of list at any depth, and tells it whether the
// statement is in hot code and whether it is in a loop.
func visitWithContext(list []*tree.Stmt, hot, inLoop bool, visit func(s *tree.Stmt, hot, inLoop bool)) {
	for _, s := range list {
		visit(s, hot, inLoop)
		if s.Op.IsCompound() {
			visitWithContext(s.Body, hot && !isOffMainPath(s), inLoop || s.Op == tree.OpLoop, visit)
			visitWithContext(s.Else, hot, inLoop, visit)
		}
	}
}

// list promotes what is worthwhile at the level of list, then does the same in the nested lists that are
// not cold, and returns the new list.
func (p *promoter) list(list []*tree.Stmt) []*tree.Stmt {
	done := map[recordKey]bool{}
	for changed := true; changed; {
		changed = false
		for _, r := range p.records(list) {
			if done[r.recordKey] {
				continue
			}
			done[r.recordKey] = true
			if p.pruneWords(list, r) {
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

// records returns the uses of the records that list accesses, leaving out records whose addresses are
// computed in a nested list.
func (p *promoter) records(list []*tree.Stmt) (records []*recordUse) {
	byKey, nested := map[recordKey]*recordUse{}, map[tree.Var]bool{} // nested holds the addresses to leave out
	for i, outer := range list {
		note := func(side int) func(s *tree.Stmt, hot, inLoop bool) {
			return func(s *tree.Stmt, hot, inLoop bool) {
				if s.Op == tree.OpRecord && s != outer {
					nested[s.Dst] = true
				}
				if !hot || !p.isPromotable(s) || nested[s.A] {
					return
				}
				key := recordKey{s.Region, s.A, layoutOf(p.Func, s) == tree.InGoValue}
				if byKey[key] == nil {
					byKey[key] = &recordUse{recordKey: key, first: i}
					records = append(records, byKey[key])
				}
				byKey[key].last, byKey[key].sides[side] = i, true
				byKey[key].addAccess(s, inLoop)
			}
		}
		note(bodySide)(outer, true, false)
		visitWithContext(outer.Body, !isOffMainPath(outer), outer.Op == tree.OpLoop, note(bodySide))
		visitWithContext(outer.Else, true, false, note(elseSide))
	}
	return records
}

// isPromotable reports whether s accesses a word that may be promoted. The word must exist wherever its
// index is in scope, because it will be loaded earlier than s.
func (p *promoter) isPromotable(s *tree.Stmt) bool {
	if !isWordAccess(s) || p.added[s] || slices.ContainsFunc(s.Fields, func(f *tree.Field) bool { return f.InMemory }) {
		return false
	}
	def := p.defs[s.A]
	return isFixedReceiverWord(p.Func, s) || def != nil && def.Op == tree.OpRecord && 0 <= s.Imm && s.Imm < def.Imm
}

func (r *recordUse) addAccess(s *tree.Stmt, inLoop bool) {
	u := r.word(s)
	if u == nil {
		u = &wordUse{access: s}
		r.words = append(r.words, u)
	}
	u.inLoop = u.inLoop || inLoop
	if s.Op == tree.OpStore {
		u.stores++
	} else {
		u.loads++
	}
}

// word returns the wordUse for the word that s accesses, or nil if s accesses no word of r.
func (r *recordUse) word(s *tree.Stmt) *wordUse {
	if s.A == r.index && s.Region == r.region && isWordAccess(s) {
		for _, u := range r.words {
			if u.access.Imm == s.Imm {
				return u
			}
		}
	}
	return nil
}

// pruneWords removes from r.words the words that cannot or should not be promoted at the level of list.
// It reports whether any remain.
func (p *promoter) pruneWords(list []*tree.Stmt, r *recordUse) bool {
	inLoop := slices.ContainsFunc(r.words, func(u *wordUse) bool { return u.inLoop })
	// If a single statement contains all the accesses, leave them to its nested list, unless they are on
	// both sides of an If or in a loop.
	bothSides := r.sides[bodySide] && r.sides[elseSide]
	if r.first == r.last && !bothSides && (!inLoop || list[r.first].Op == tree.OpIf) {
		return false
	}
	r.words = slices.DeleteFunc(r.words, func(u *wordUse) bool { return !p.isWorthwhile(u) })
	visitWithContext(list[r.first:r.last+1], true, false, func(s *tree.Stmt, hot, _ bool) {
		if hot && (s.Region != nil || s.Op == tree.OpCall) && r.word(s) == nil {
			r.words = slices.DeleteFunc(r.words, func(u *wordUse) bool {
				return p.writes(s, u.access) || u.stores > 0 && p.touches(s, u.access)
			})
		}
	})
	slices.SortFunc(r.words, func(a, b *wordUse) int { return cmp.Compare(a.access.Imm, b.access.Imm) })
	return len(r.words) > 0
}

// isWorthwhile reports whether promoting the word is allowed and saves time.
func (p *promoter) isWorthwhile(u *wordUse) bool {
	s := u.access
	isShared := s.Region.Space == tree.Heap && s.Fields == nil // Go memory that is no part of the lane's receiver
	switch inGoValue, uniform := layoutOf(p.Func, s) == tree.InGoValue, p.Uniform(s.A); {
	case isShared && (u.stores > 0 || uniform): // a store that the source does not make could race with another goroutine
		return false
	case inGoValue:
		return true
	case uniform:
		return u.stores > 1 || u.stores > 0 && u.inLoop
	}
	return u.loads+u.stores > 1 || u.inLoop
}

// replace returns list with the words of r held in variables from the first access to the last.
func (p *promoter) replace(list []*tree.Stmt, r *recordUse) []*tree.Stmt {
	b := newBuilder(p.Func, list[r.first].Site, slices.Clone(list[:r.first])...)
	for _, u := range r.words {
		u.variable = p.Mutable(tree.Int)
	}
	// A word that is only stored is loaded too, because storeWords runs even if the store did not.
	p.loadWords(b, r.words)
	body := p.substitute(list[r.first:r.last+1], r, true)
	var onward []*tree.Stmt
	if leaves := dirtyEscapes(body, r); len(leaves) > 0 {
		onward = b.interceptLeaves(body, leaves)
	} else {
		b.Add(body...)
	}
	p.storeWords(b, r.words)
	return slices.Concat(b.Code, onward, list[r.last+1:])
}

// loadWords adds loads of the words into their variables.
func (p *promoter) loadWords(b *builder, words []*wordUse) {
	var loaded []tree.Var
	for _, u := range words {
		loaded = append(loaded, b.load(u.access))
		p.added[b.Code[len(b.Code)-1]] = true
	}
	for i, u := range words {
		b.Set(u.variable, loaded[i])
	}
}

// storeWords adds a store of each word's variable back to memory, except for the words that hot code never
// changes.
func (p *promoter) storeWords(b *builder, words []*wordUse) {
	words = slices.DeleteFunc(slices.Clone(words), func(u *wordUse) bool { return u.stores == 0 })
	var values []tree.Var
	for _, u := range words {
		values = append(values, b.Get(u.variable))
	}
	for i, u := range words {
		b.store(u.access, values[i])
		p.added[b.Code[len(b.Code)-1]] = true
	}
}

// substitute returns list with each access to a word of r replaced by a copy from or to the word's
// variable. In code that is not hot, it stores and reloads the words around any other access that may
// alias them.
func (p *promoter) substitute(list []*tree.Stmt, r *recordUse, hot bool) []*tree.Stmt {
	b := newBuilder(p.Func, nil)
	for _, s := range list {
		b.Site = s.Site
		switch u := r.word(s); {
		case u != nil && s.Op == tree.OpLoad:
			b.Set(s.Dst, u.variable)
		case u != nil:
			b.Set(u.variable, s.B)
			if u.stores == 0 { // only cold code stores this word, so storeWords will not
				b.Add(s)
			}
		case !hot && (s.Region != nil || s.Op == tree.OpCall):
			affectedWords := func(affects func(s, access *tree.Stmt) bool) []*wordUse {
				return slices.DeleteFunc(slices.Clone(r.words), func(u *wordUse) bool { return !affects(s, u.access) })
			}
			p.storeWords(b, affectedWords(p.touches))
			b.Add(s)
			p.loadWords(b, affectedWords(p.writes))
		default:
			if s.Op.IsCompound() {
				s.Body, s.Else = p.substitute(s.Body, r, hot && !isOffMainPath(s)), p.substitute(s.Else, r, hot)
			}
			b.Add(s)
		}
	}
	return b.Code
}

// dirtyEscapes returns the Leaves out of list that a lane may take after changing the variable of one of
// r's words. Such a lane must store the words before it leaves.
func dirtyEscapes(list []*tree.Stmt, r *recordUse) []*tree.Stmt {
	dirties := func(outer *tree.Stmt) bool {
		for s := range tree.All([]*tree.Stmt{outer}) {
			if s.Op == tree.OpCopy && slices.ContainsFunc(r.words, func(u *wordUse) bool { return u.stores > 0 && u.variable == s.Dst }) {
				return true
			}
		}
		return false
	}
	if first := slices.IndexFunc(list, dirties); first >= 0 {
		return escapingLeaves(list[first:])
	}
	return nil
}
