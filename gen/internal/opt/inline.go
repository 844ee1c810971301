package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// The sizes, in statements, up to which a routine with several calls is copied.
const (
	// tinySize is about that of a call, so such a routine is copied everywhere.
	tinySize = 12
	// smallSize is about what it costs to let two calls share the routine's run.
	smallSize = 48
	// largeSize is that above which a copy gains too little over a call.
	largeSize = 320
)

// inlineSmall inlines the routines that are small or have one call, and the calls
// whose results would be the same each time.
func inlineSmall(f *tree.Func) {
	// A Take's recipe must be seen in terms of the model's fields.
	takes := map[*tree.Routine]bool{}
	for _, r := range f.Routines {
		for s := range tree.All(r.Body) {
			takes[r] = takes[r] || s.Op == tree.OpTake
		}
	}
	inline(f, smallSize, func(call *tree.Stmt) bool { return takes[call.Callee] })
	simplify(f)

	e, constants := effects{}, newInvariants(f)
	inline(f, smallSize, func(call *tree.Stmt) bool {
		touched := &e.of(call.Callee).touched
		return len(touched.regions)+len(touched.whole) == 0 && size(call.Callee.Body) <= largeSize &&
			!slices.ContainsFunc(call.Values, func(v tree.Var) bool { return !constants.has(v) })
	})
}

// inlineMedium inlines all but the large routines, where their calls are not cold.
func inlineMedium(f *tree.Func) { inline(f, largeSize, func(*tree.Stmt) bool { return false }) }

// inline copies routines up to a size into their callers, from the leaves of the call graph up.
func inline(f *tree.Func, most int, wanted func(call *tree.Stmt) bool) {
	calls := callsByRoutine(f)
	var visit func(list []*tree.Stmt, most int) []*tree.Stmt
	visit = func(list []*tree.Stmt, most int) (code []*tree.Stmt) {
		for _, s := range list {
			switch {
			case s.Cold():
				s.Body, s.Else = visit(s.Body, tinySize), visit(s.Else, most)
			case s.Op != tree.OpCall:
				s.Body, s.Else = visit(s.Body, most), visit(s.Else, most)
			case len(calls[s.Callee]) == 1 || size(s.Callee.Body) <= most || wanted(s) || !tree.FallsThrough(s.Callee.Body):
				code = append(code, expand(f, s)...)
				continue
			}
			code = append(code, s)
		}
		return code
	}
	for _, r := range f.Routines {
		r.Body = visit(r.Body, most)
	}
	f.Body = visit(f.Body, most)
	f.FindRoutines()
}

// size returns the number of statements in a list that will take instructions. One that
// is cold counts less, and so does the code of a panic.
func size(list []*tree.Stmt) (total int) {
	for _, s := range list {
		switch {
		case s.Op == tree.OpCall:
			total += tinySize
		case s.Op == tree.OpCopy, s.Op == tree.OpBits, s.Op == tree.OpFence, s.Op == tree.OpReturn, s.Op == tree.OpTurn, s.Op == tree.OpRecord && s.B == 0:
		case s.Op == tree.OpGrow, s.Op == tree.OpRefill, s.Op == tree.OpTake:
			total += smallSize
		default:
			total += 1 + size(s.Body) + size(s.Else)
		}
	}
	return total
}

// expand returns a copy of a call's routine, which does what the call does.
func expand(f *tree.Func, call *tree.Stmt) []*tree.Stmt {
	c := &cloner{Func: f, call: call, vars: map[tree.Var]tree.Var{}, blocks: map[*tree.Stmt]*tree.Stmt{}, sites: map[*tree.Site]*tree.Site{}}
	for i, param := range call.Callee.Params {
		c.vars[param] = call.Values[i]
	}
	b := &builder{Func: f, site: call.Site, code: c.list(call.Callee.Body)}
	results := make([]tree.Var, len(call.Results))
	if last := len(b.code) - 1; last >= 0 && b.code[last].Op == tree.OpReturn {
		results, b.code = b.code[last].Values, b.code[:last]
	}
	for i, dst := range call.Results {
		if results[i] == 0 { // the routine never returns
			results[i] = f.Const(f.Kind(dst), 0)
		}
		b.set(dst, results[i])
	}
	return b.code
}

type cloner struct {
	*tree.Func
	call   *tree.Stmt
	vars   map[tree.Var]tree.Var
	blocks map[*tree.Stmt]*tree.Stmt
	sites  map[*tree.Site]*tree.Site
}

func (c *cloner) list(list []*tree.Stmt) (copies []*tree.Stmt) {
	for _, original := range list {
		s := *original
		s.Values, s.Results, s.Target, s.Site = slices.Clone(s.Values), slices.Clone(s.Results), c.blocks[s.Target], c.site(s.Site)
		for v := range s.Uses() {
			*v = c.variable(*v)
		}
		for v := range s.Defs() {
			*v = c.variable(*v)
		}
		if s.Op == tree.OpBlock {
			c.blocks[original] = &s
		}
		s.Body, s.Else = c.list(s.Body), c.list(s.Else)
		copies = append(copies, &s)
	}
	return copies
}

func (c *cloner) variable(v tree.Var) tree.Var {
	switch {
	case c.vars[v] != 0:
	case c.IsMutable(v):
		c.vars[v] = c.Mutable(c.Kind(v))
	case c.IsTemporary(v):
		c.vars[v] = c.Temporary(c.Kind(v))
	default:
		return v
	}
	return c.vars[v]
}

// site tells a place in a library which of the user's lines leads there.
func (c *cloner) site(site *tree.Site) *tree.Site {
	if site == nil || !site.Library || site.Caller != nil {
		return site
	}
	if c.sites[site] == nil {
		called := *site
		if called.Caller = c.call.Site; called.Caller.Library {
			called.Caller = called.Caller.Caller
		}
		c.sites[site] = &called
	}
	return c.sites[site]
}
