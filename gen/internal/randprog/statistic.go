package randprog

// observation returns a finite float64.
func (g *generator) observation() string {
	switch g.IntN(4) {
	case 0:
		return g.clock() + ".Now()"
	case 1:
		return call("float64", g.leaf(intType)+"&15-4")
	default:
		return g.delay()
	}
}

func (g *generator) observe() string { return g.observeValue(g.observation) }

// observeValue returns a statement that updates one of the model's statistics, usually with the
// expression that value returns.
func (g *generator) observeValue(value func() string) string {
	p, ok := g.findPlace(writing, (*typ).isStatistic)
	switch {
	case !ok:
		return ""
	case p.typ.is(levelType):
		return call(p.text+pick(g, ".Set", ".Add"), g.clock(), value())
	case p.typ.is(counterType) && g.chance(50):
		return p.text + ".Inc()"
	default:
		return call(p.text+".Add", value())
	}
}

// readState returns a statement that mixes a waiting line, a resource, a statistic or a stream into the
// checksum, so that a compiler cannot drop the updates of that field.
func (g *generator) readState() string {
	// Reading a stream in Handle would cost it its variate buffer, so only a model that mixes its draws
	// does so.
	streams := g.inStartOrFinish || g.model.mixedDrawPercent > 0
	p, ok := g.findPlace(reading, func(t *typ) bool { return t.isStatistic() || t.item != nil || streams && t.is(streamType) })
	if !ok {
		return ""
	}
	return "sum = sum*33 + " + g.readOpaque(p.text, p.typ)
}

// readOpaque returns a uint64 computed from x, a value of the library type t, without changing x.
func (g *generator) readOpaque(x string, t *typ) string {
	float := func(selectors ...string) string { return g.toWord(x+pick(g, selectors...), float64Type) }
	if t.is(histogramType) {
		if g.name == "Report" && g.chance(50) {
			return float(".Quantile(0.3)", ".Share(1)")
		}
		x, t = x+".Tally()", tallyType
	}
	switch {
	case t.is(tallyType):
		return pick(g, call("uint64", x+".Count()"), float(".Sum()", ".Mean()"), float(".Variance()"), float(".Min()", ".Max()"))
	case t.is(levelType):
		return float(".Value()", ".Mean("+g.clock()+")")
	case t.is(counterType):
		return float(".Total()")
	case t.is(streamType):
		return g.peek(x)
	case t.feature != 0:
		return g.sharedState(x, t)
	case t.isLine():
		return call("uint64", x+".Len()")
	case t.isResource():
		return pick(g, call("uint64", x+".Busy()"), call("uint64", x+".Waiting()"), float(".LastWait()"))
	case t.is(positiveType):
		return float("")
	default:
		return "1"
	}
}
