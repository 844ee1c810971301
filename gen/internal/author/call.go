package author

// mostCalls bounds the calls of one helper, each of which is a copy once inlined.
const mostCalls = 3

func (a *author) callable(needPure bool) []*function {
	return filter(a.helpers, func(f *function) bool { return f.calls < mostCalls && (f.pure || !needPure) })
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
			return "" // only the model's methods have one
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
			if v.typ.isReference() {
				return a.reference(v.typ)
			}
			return a.value(v.typ, depth)
		})
		if args[i] == "" {
			return ""
		}
	}
	f.calls++
	if f.method {
		return call("("+bare(args[0])+")."+f.name, args[1:]...)
	}
	return call(f.name, args...)
}
