package randprog

import "fmt"

// Inlining copies the callee for each call, so these limits bound the compile time.
const (
	maxCallSites  = 3  // a general program picks a helper only while it has fewer call sites
	maxStatements = 24 // a record program's function calls a helper only if two calls would keep it within this size
)

// callable returns the helpers that can be called within the size limits. If needPure is true, it
// returns only those that cannot panic or change what their caller sees.
func (g *generator) callable(needPure bool) []*function {
	return filter(g.helpers, func(f *function) bool {
		affordable := f.callSites < maxCallSites
		if g.hasRecords() {
			affordable = g.inlinedStatements+2*f.inlinedStatements <= maxStatements
		}
		return affordable && (f.pure || !needPure) && (g.hasProc || !f.hasProc)
	})
}

// pureCall returns a call that is safe inside an expression, converted to t.
func (g *generator) pureCall(t *typ, depth int) string {
	helpers := g.callable(true)
	if len(helpers) == 0 {
		return ""
	}
	text := g.callExpr(pick(g, helpers...), depth)
	if text == "" {
		return ""
	}
	return g.convert(text, uint64Type, t)
}

func (g *generator) anyCall() string {
	helpers := g.callable(g.pure)
	if len(helpers) == 0 {
		return ""
	}
	return g.callStatement(pick(g, helpers...))
}

// callStatement returns a call of f that assigns the results to new variables, which the call
// cannot have changed. If the scope has nothing for a pointer or slice parameter to refer to, it
// first declares a variable for that.
func (g *generator) callStatement(f *function) string {
	var missing []*typ
	for _, v := range f.parameters {
		switch t := v.typ; {
		case !t.isReference() || g.reference(t) != "":
		case !t.elem.isPlain():
			return "" // only the receiver's methods can reach a value of this type
		case t.kind == slice:
			missing = append(missing, arrayOf(g.between(2, 5), t.elem))
		default:
			missing = append(missing, t.elem)
		}
	}
	var statements []string
	for _, t := range missing {
		statements = append(statements, g.define(g.value(t, 1), t))
	}
	return lines(append(statements, g.define(g.callExpr(f, 1), f.results...))...)
}

// callExpr returns a call of f, or "" if the scope lacks an argument for it. It counts the call site,
// and adds the size of f to the size of the current function.
func (g *generator) callExpr(f *function, depth int) string {
	args := make([]string, len(f.parameters))
	for i, v := range f.parameters {
		args[i] = g.preferUniform(g.chance(20), func() string {
			switch {
			case v.typ.is(simType):
				return v.name
			case v.typ.is(procType):
				return g.proc()
			case v.typ.isReference():
				return g.reference(v.typ)
			case v.limit != limit{}:
				return call("int", g.indexBelow(v.limit))
			default:
				return g.value(v.typ, depth)
			}
		})
		if args[i] == "" {
			return ""
		}
	}
	for i := range args {
		args[i] = g.operandOf(args[i])
	}
	if f.hasProc {
		g.processes.acquires++
	}
	f.callSites++
	g.inlinedStatements, g.inlinedBytes = g.inlinedStatements+f.inlinedStatements, g.inlinedBytes+f.inlinedBytes
	if f.isMethod {
		return call("("+unparen(args[0])+")."+f.name, args[1:]...)
	}
	return call(f.name, args...)
}

func (g *generator) anyCallsInBranches() string {
	helpers := g.callable(g.pure)
	if len(helpers) == 0 {
		return ""
	}
	return g.callsInBranches(pick(g, helpers...))
}

// callsInBranches returns a statement that calls f from several branches. In most variants the
// branches are mutually exclusive, and in some they only appear to be.
func (g *generator) callsInBranches(f *function) string {
	declaration, result := "", "sum"
	if g.chance(50) {
		result = g.bind("v", uint64Type).name
		declaration = "var " + result + " uint64"
	}
	arm := func() string { return g.branchWithCall(f, result) }
	leavingArm := func() string { return lines(arm(), g.jump()) }
	anyArm := func() string { return lines(arm(), g.sometimes(10, g.jump)) }
	return lines(declaration, g.choose(
		option{5, func() string {
			return fmt.Sprintf("if %s {\n%s\n} else {\n%s\n}", g.branchCondition(), anyArm(), anyArm())
		}},
		option{2, func() string {
			return fmt.Sprintf("if %s {\n%s\n} else if %s {\n%s\n}", g.branchCondition(), anyArm(), g.branchCondition(), anyArm())
		}},
		option{1, func() string {
			return fmt.Sprintf("if %s {\nif %s {\n%s\n}\n%s\n} else {\n%s\n}", g.branchCondition(), g.branchCondition(), anyArm(), g.scoped(len(g.scope), g.assignment), anyArm())
		}},
		option{3, func() string {
			return fmt.Sprintf("if %s {\n%s\n}\n%s", g.branchCondition(), leavingArm(), g.callStatement(f))
		}},
		option{1, func() string { // the first call may change the condition
			return fmt.Sprintf("if %[1]s {\n%[2]s\n}\nif !(%[1]s) {\n%[3]s\n}", g.branchCondition(), anyArm(), anyArm())
		}},
		option{3, func() string {
			tag := binary(g.leaf(intType), "&", "3")
			return g.breakable(false, func() string {
				return fmt.Sprintf("switch %s {\ncase 0:\n%s\ncase 1:\n%s\n%s:\n%s\n}", tag, lines(anyArm(), pick(g, "", "", "", "fallthrough")),
					pick(g, anyArm, g.assignment)(), pick(g, "case 2", "default"), anyArm())
			})
		}},
	))
}

// branchWithCall returns the body of a branch that calls f and adds its checksum to result, a
// variable declared outside the branch. The body may have other values that are live across the
// call.
func (g *generator) branchWithCall(f *function, result string) string {
	return g.scoped(len(g.scope), func() string {
		before := g.sometimes(30, g.statement)
		called := g.callStatement(f)
		if called == "" {
			return before
		}
		checksum := g.scope[len(g.scope)-len(f.results)] // the call's first result
		checksum.dirty = false
		return lines(before, called, result+" += "+checksum.name, g.sometimes(30, g.statement))
	})
}
