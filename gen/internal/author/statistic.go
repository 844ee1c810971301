package author

// observation returns a finite float64.
func (a *author) observation() string {
	switch a.IntN(4) {
	case 0:
		return "s.Now()"
	case 1:
		return call("float64", a.leaf(intType)+"&15-4")
	default:
		return a.delay()
	}
}

func (a *author) observe() string { return a.observeValue(a.observation) }

func (a *author) observeValue(value func() string) string {
	p, ok := a.find(writing, (*typ).isStatistic)
	switch {
	case !ok:
		return ""
	case p.typ.is(levelType):
		return call(p.text+pick(a, ".Set", ".Add"), "s", value())
	case p.typ.is(counterType) && a.chance(50):
		return p.text + ".Inc()"
	default:
		return call(p.text+".Add", value())
	}
}

// readState puts a line, a statistic or a stream into the checksum, so that a compiler must keep it.
func (a *author) readState() string {
	streams := a.setup || a.model.mixedDraws > 0
	p, ok := a.find(reading, func(t *typ) bool { return t.isStatistic() || t.item != nil || streams && t.is(streamType) })
	if !ok {
		return ""
	}
	return "sum = sum*33 + " + a.inspect(p.text, p.typ)
}

// inspect returns a uint64 from a value of an opaque type, and leaves that as it is.
func (a *author) inspect(x string, t *typ) string {
	float := func(selectors ...string) string { return a.word(x+pick(a, selectors...), float64Type) }
	if t.is(histogramType) {
		if a.name == "Report" && a.chance(50) {
			return float(".Quantile(0.3)", ".Share(1)")
		}
		x, t = x+".Tally()", tallyType
	}
	switch {
	case t.is(tallyType):
		return pick(a, call("uint64", x+".Count()"), float(".Sum()", ".Mean()"), float(".Variance()"), float(".Min()", ".Max()"))
	case t.is(levelType):
		return float(".Value()", ".Mean(s)")
	case t.is(counterType):
		return float(".Total()")
	case t.is(streamType):
		return a.peek(x)
	case t.isLine():
		return call("uint64", x+".Len()")
	case t.isResource():
		return pick(a, call("uint64", x+".Busy()"), call("uint64", x+".Waiting()"), float(".LastWait()"))
	case t.is(positiveType):
		return float("")
	default:
		return "1"
	}
}
