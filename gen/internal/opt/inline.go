package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// These are the limits, as measured by [size], up to which a routine with several call sites is inlined.
const (
	// tinySize is about the size of a call. A routine this small is inlined even in cold code.
	tinySize = 12
	// smallSize is about the overhead of merging two call sites in shareCalls.
	smallSize = 48
	// largeSize is the size above which inlining gains too little over a call.
	largeSize = 320
)

// inlineSmall inlines the routines that are small, have a single call site or contain a Take, which reads a
// variate buffer. It then inlines the calls that access no memory and have invariant arguments, up to
// largeSize, so that hoist can compute their results once.
func inlineSmall(f *tree.Func) {
	// bufferVariates must see the parameters of a Take's distribution as fields of the model, not as
	// parameters of a routine.
	hasTake := map[*tree.Routine]bool{}
	for _, r := range f.Routines {
		for s := range tree.All(r.Body) {
			hasTake[r] = hasTake[r] || s.Op == tree.OpTake
		}
	}
	inline(f, smallSize, func(call *tree.Stmt) bool { return hasTake[call.Callee] })
	simplify(f)

	effects, invariance := effectCache{}, newInvariants(f)
	inline(f, smallSize, func(call *tree.Stmt) bool {
		touched := &effects.summarizeRoutine(call.Callee).touched
		return len(touched.regions)+len(touched.whole) == 0 && size(call.Callee.Body) <= largeSize &&
			!slices.ContainsFunc(call.Values, func(v tree.Var) bool { return !invariance.isInvariant(v) })
	})
}

// inlineMedium inlines the routines up to largeSize, or up to tinySize in cold code, and those of any size
// that have one call site or never return.
func inlineMedium(f *tree.Func) { inline(f, largeSize, func(*tree.Stmt) bool { return false }) }

// inline inlines a call if its routine has a size of at most maxSize, has no other call site or never returns, or
// if wanted reports true. The size limit is tinySize in cold code and in the routines that only cold code calls,
// and at most smallSize out of line. It works from the leaves of the call graph upwards.
func inline(f *tree.Func, maxSize int, wanted func(call *tree.Stmt) bool) {
	callSites := callsByRoutine(f)
	var visit func(list []*tree.Stmt, maxSize int) []*tree.Stmt
	visit = func(list []*tree.Stmt, maxSize int) (code []*tree.Stmt) {
		for _, s := range list {
			switch {
			case s.Cold():
				s.Body, s.Else = visit(s.Body, tinySize), visit(s.Else, maxSize)
			case s.Placement == tree.OutOfLine:
				s.Body, s.Else = visit(s.Body, min(maxSize, smallSize)), visit(s.Else, maxSize)
			case s.Op != tree.OpCall:
				s.Body, s.Else = visit(s.Body, maxSize), visit(s.Else, maxSize)
			case len(callSites[s.Callee]) == 1 || size(s.Callee.Body) <= maxSize || wanted(s) || !tree.FallsThrough(s.Callee.Body):
				code = append(code, inlineCall(f, s)...)
				continue
			}
			code = append(code, s)
		}
		return code
	}
	hot := hotRoutines(f)
	for _, r := range f.Routines {
		if hot[r] {
			r.Body = visit(r.Body, maxSize)
		} else {
			r.Body = visit(r.Body, tinySize)
		}
	}
	f.Body = visit(f.Body, maxSize)
	f.FindRoutines()
}

// hotRoutines returns the routines that a lane can reach without entering cold code.
func hotRoutines(f *tree.Func) map[*tree.Routine]bool {
	hot := map[*tree.Routine]bool{}
	var visit func(list []*tree.Stmt)
	visit = func(list []*tree.Stmt) {
		for _, s := range list {
			if s.Op == tree.OpCall && !hot[s.Callee] {
				hot[s.Callee] = true
				visit(s.Callee.Body)
			}
			if !s.Cold() {
				visit(s.Body)
			}
			visit(s.Else)
		}
	}
	visit(f.Body)
	return hot
}

// size estimates the code size of list, in statements. Statements that need no instruction count as
// nothing, and a call, or a statement that may yield to Go for help, counts as several.
func size(list []*tree.Stmt) (total int) {
	for _, s := range list {
		switch {
		case s.Op == tree.OpCall:
			total += tinySize
		case s.Op == tree.OpCopy, s.Op == tree.OpBitcast, s.Op == tree.OpFence, s.Op == tree.OpReturn, s.Op == tree.OpIteration, s.Op == tree.OpRecord && s.B == 0:
		case s.Op == tree.OpGrow, s.Op == tree.OpRefill, s.Op == tree.OpTake:
			total += smallSize
		default:
			total += 1 + size(s.Body) + size(s.Else)
		}
	}
	return total
}

// inlineCall returns the statements that replace call: a copy of its routine's body, followed by
// assignments to its results.
func inlineCall(f *tree.Func, call *tree.Stmt) []*tree.Stmt {
	c := &cloner{Func: f, call: call, vars: map[tree.Var]tree.Var{}, blocks: map[*tree.Stmt]*tree.Stmt{}, sites: map[*tree.Site]*tree.Site{}}
	for i, param := range call.Callee.Params {
		c.vars[param] = call.Values[i]
	}
	b := newBuilder(f, call.Site, c.list(call.Callee.Body)...)
	results := make([]tree.Var, len(call.Results))
	if last := len(b.Code) - 1; last >= 0 && b.Code[last].Op == tree.OpReturn {
		results, b.Code = b.Code[last].Values, b.Code[:last]
	}
	for i, dst := range call.Results {
		if results[i] == 0 { // the routine never returns
			results[i] = f.Const(f.Kind(dst), 0)
		}
		b.Set(dst, results[i])
	}
	return b.Code
}

// A cloner copies the body of the routine that call calls. Its maps lead from the originals to their
// copies.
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

// site returns the source position for the copy of a statement. If site is in a library and has no Caller, the copy
// gets the user's line that makes the call as its Caller.
func (c *cloner) site(site *tree.Site) *tree.Site {
	if site == nil || !site.InLibrary || site.Caller != nil {
		return site
	}
	if c.sites[site] == nil {
		called := *site
		called.Caller = c.call.Site
		if called.Caller.InLibrary {
			called.Caller = called.Caller.Caller
		}
		c.sites[site] = &called
	}
	return c.sites[site]
}
