package author

import "fmt"

// Each call is a copy once it is inlined, so these bound the time to compile.
const (
	mostCalls      = 3  // of one helper in a general program
	mostStatements = 24 // of a function of a record program, beyond which it starts no more calls
)

func (a *author) callable(needPure bool) []*function {
	return filter(a.helpers, func(f *function) bool {
		affordable := f.calls < mostCalls
		if a.hasRecords() {
			affordable = a.statements+2*f.statements <= mostStatements
		}
		return affordable && (f.pure || !needPure)
	})
}

// pureCall returns a call that is safe inside an expression, converted to t.
func (a *author) pureCall(t *typ, depth int) string {
	helpers := a.callable(true)
	if len(helpers) == 0 {
		return ""
	}
	text := a.invoke(pick(a, helpers...), depth)
	if text == "" {
		return ""
	}
	return a.convert(text, uint64Type, t)
}

func (a *author) anyCall() string {
	helpers := a.callable(a.pure)
	if len(helpers) == 0 {
		return ""
	}
	return a.callStatement(pick(a, helpers...))
}

// callStatement gives the results to new variables, which the call cannot have
// changed. First it declares targets for the pointers and slices that have none.
func (a *author) callStatement(f *function) string {
	var missing []*typ
	for _, v := range f.parameters {
		switch t := v.typ; {
		case !t.isReference() || a.reference(t) != "":
		case !t.elem.isPlain():
			return "" // only the receiver's methods have one
		case t.kind == slice:
			missing = append(missing, arrayOf(a.between(2, 5), t.elem))
		default:
			missing = append(missing, t.elem)
		}
	}
	var statements []string
	for _, t := range missing {
		statements = append(statements, a.define(a.value(t, 1), t))
	}
	return lines(append(statements, a.define(a.invoke(f, 1), f.results...))...)
}

// invoke returns a call, or "" if the scope lacks an argument for it.
func (a *author) invoke(f *function, depth int) string {
	args := make([]string, len(f.parameters))
	for i, v := range f.parameters {
		args[i] = a.uniformly(a.chance(20), func() string {
			switch {
			case v.typ.is(simType):
				return v.name
			case v.typ.isReference():
				return a.reference(v.typ)
			case v.limit != limit{}:
				return call("int", a.indexBelow(v.limit))
			default:
				return a.value(v.typ, depth)
			}
		})
		if args[i] == "" {
			return ""
		}
	}
	f.calls++
	a.statements, a.bytes = a.statements+f.statements, a.bytes+f.bytes
	if f.method {
		return call("("+bare(args[0])+")."+f.name, args[1:]...)
	}
	return call(f.name, args...)
}

func (a *author) anyCallsInBranches() string {
	helpers := a.callable(a.pure)
	if len(helpers) == 0 {
		return ""
	}
	return a.callsInBranches(pick(a, helpers...))
}

// callsInBranches calls a helper from several branches. Most exclude each other,
// and some only look as if they did.
func (a *author) callsInBranches(f *function) string {
	declaration, result := "", "sum"
	if a.chance(50) {
		result = a.bind("v", uint64Type).name
		declaration = "var " + result + " uint64"
	}
	arm := func() string { return a.branchWithCall(f, result) }
	leavingArm := func() string { return lines(arm(), a.jump()) }
	anyArm := func() string { return lines(arm(), a.sometimes(10, a.jump)) }
	return lines(declaration, a.choose(
		option{5, func() string { return fmt.Sprintf("if %s {\n%s\n} else {\n%s\n}", a.test(), anyArm(), anyArm()) }},
		option{2, func() string {
			return fmt.Sprintf("if %s {\n%s\n} else if %s {\n%s\n}", a.test(), anyArm(), a.test(), anyArm())
		}},
		option{1, func() string {
			return fmt.Sprintf("if %s {\nif %s {\n%s\n}\n%s\n} else {\n%s\n}", a.test(), a.test(), anyArm(), a.scoped(len(a.scope), a.assignment), anyArm())
		}},
		option{3, func() string { return fmt.Sprintf("if %s {\n%s\n}\n%s", a.test(), leavingArm(), a.callStatement(f)) }},
		option{1, func() string { // the first call may change the condition
			return fmt.Sprintf("if %[1]s {\n%[2]s\n}\nif !(%[1]s) {\n%[3]s\n}", a.test(), anyArm(), anyArm())
		}},
		option{3, func() string {
			tag := binary(a.leaf(intType), "&", "3")
			return a.breakable(false, func() string {
				return fmt.Sprintf("switch %s {\ncase 0:\n%s\ncase 1:\n%s\n%s:\n%s\n}", tag, lines(anyArm(), pick(a, "", "", "", "fallthrough")),
					pick(a, anyArm, a.assignment)(), pick(a, "case 2", "default"), anyArm())
			})
		}},
	))
}

// branchWithCall adds to a result that outlives it, and may have values that live across the call.
func (a *author) branchWithCall(f *function, result string) string {
	return a.scoped(len(a.scope), func() string {
		before := a.sometimes(30, a.statement)
		called := a.callStatement(f)
		if called == "" {
			return before
		}
		checksum := a.scope[len(a.scope)-len(f.results)]
		checksum.dirty = false
		return lines(before, called, result+" += "+checksum.name, a.sometimes(30, a.statement))
	})
}
