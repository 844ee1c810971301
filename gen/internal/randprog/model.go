package randprog

import (
	"fmt"
	"slices"
)

// A model holds the generator's state that only models need.
type model struct {
	eventKinds int // the number of event kinds

	// usualDraws maps each field that holds streams to the template of its first draw. The key is the
	// stream's *typ, of which each such field has its own copy. Later draws mostly repeat the template,
	// because only a stream that is always drawn from in the same way gets a variate buffer, into which
	// its variates are drawn ahead.
	usualDraws       map[*typ]drawTemplate
	mixedDrawPercent int // the percentage of draws that do not repeat the usual one
	drawCalls        int // the calls of Stream.Draw so far
}

// bookkeeping declares the fields that every model has, which its random statements never touch.
const bookkeeping = `events int
	riskMask int // 0 unless the scenario may fail
	checksum uint64
	checksums sim.Counter`

// saveChecksum is the statement with which a model's method keeps its checksum in the model.
const saveChecksum = "r.save(sum)"

// Model returns a source file of the named package with a model for package sim that is marked for
// unify. The model's name is Model followed by the seed. All the other names that it declares also
// end in the seed.
//
// The caller fills in the scenarios. A replication cannot fail if every slice has elements, every
// float64 lies between 0.1 and 4, every Distribution is valid, every Resource has servers and the
// field riskMask is 0. If riskMask has its lowest n bits set, for n of 3 or more, each statement that was
// generated to panic does so about once in 2ⁿ times.
func Model(pkg string, seed uint64) string {
	maxBytes := 2800
	switch {
	case isLarge(seed):
		maxBytes = 6000
	case seed%3 == 2:
		maxBytes = 4200
	}
	return generateWithin(maxBytes, seed, (*generator).declareModel).file(pkg)
}

func (g *generator) declareModel() {
	g.model = &model{eventKinds: g.between(2, 4), usualDraws: map[*typ]drawTemplate{}, mixedDrawPercent: pick(g, 0, 0, 30, 60, 60)}
	g.declareModelType()
	if g.chance(40) {
		g.declareTables()
	}
	g.panicsLeft = pick(g, 0, 1, 1, 2)
	g.declareRecordHelpers(pick(g, 0, 1, 1, 2, 2))
	g.declareHandle()
	g.declareStart()
	if g.chance(50) {
		g.declareFinish()
	}
	if g.chance(60) {
		g.declareReport()
	}
	g.declare(`func (r *%s) save(sum uint64) {
		r.checksum = sum
		r.checksums.Add(float64(uint32(sum ^ sum>>32)))
	}`, g.receiver.name)
}

func (f *function) addSimParameter() {
	f.parameters = append(f.parameters, &variable{name: "s", typ: simType, immutable: true})
}

// beginMethod starts a method that package sim calls, and returns its first statements. They mix
// the clock into the checksum, and declare an integer that depends on everything that has happened
// so far. budget and iterations are as for beginFunction.
func (g *generator) beginMethod(name string, budget, iterations int) string {
	f := &function{name: name}
	f.setReceiver(pointerTo(g.receiver, false))
	f.addSimParameter()
	g.beginFunction(f, budget, iterations)
	f.results, g.inStartOrFinish = nil, name != "Handle"
	return lines("sum := r.checksum*33 + math.Float64bits(s.Now())", g.define("int(sum>>20) + s.Replication()", intType))
}

// finishMethod declares the method that beginMethod started, with the given body.
func (g *generator) finishMethod(parameters string, statements ...string) {
	signature := fmt.Sprintf("(r *%s) %s(%s)", g.receiver.name, g.name, parameters)
	g.declareFunction("", signature, lines(lines(statements...), g.checksumVariables(g.scope), saveChecksum))
}

// declareHandle declares the model's Handle method. Since each event may schedule several more,
// Handle ignores all events after a fixed number.
func (g *generator) declareHandle() {
	eventLimitCheck := fmt.Sprintf("if r.events++; r.events > %d {\n%s\n}", pick(g, 30, 100, 100, 300), pick(g, "return", "return", "s.Stop()\nreturn"))
	opening := lines(eventLimitCheck, g.beginMethod("Handle", 0, 16), g.define("e.ID", intType), g.indexDeclarations())
	cases := g.breakable(false, func() string {
		var clauses []string
		for kind := range g.model.eventKinds {
			g.budget = g.between(2, 3)
			clauses = append(clauses, fmt.Sprintf("case %d:", kind), g.scoped(len(g.scope), func() string { return g.handleKind(kind) }))
		}
		return "switch e.Kind {\n" + lines(clauses...) + "\n}"
	})
	g.budget = g.between(0, 2)
	g.finishMethod("s *sim.Sim, e sim.Event", opening, cases, g.remainingStatements(), g.callRemainingHelpers())
}

// handleKind returns the case of Handle for one event kind. Each arrival schedules the next, which
// keeps the replication going.
func (g *generator) handleKind(kind int) string {
	var statements []string
	if kind == arrival {
		statements = append(statements, g.scheduleKind(arrival))
		for other := 1; other < g.model.eventKinds; other++ {
			statements = append(statements, g.sometimes(60, func() string { return g.scheduleKind(other) }))
		}
	}
	return lines(lines(statements...), g.sometimes(50, g.anyCall), g.remainingStatements())
}

// declareStart declares the model's Start method. It schedules every kind of event, and sometimes more
// events than the event list's sorted array holds.
func (g *generator) declareStart() {
	opening := g.beginMethod("Start", g.between(0, 2), 40)
	first := fmt.Sprintf("for i := range %d {\ns.Schedule(float64(float64(i)*%s), sim.Kind(i%%%d), i&7)\n}",
		g.model.eventKinds*pick(g, 1, 1, 2, 12), pick(g, "0", "0.125", "0.3"), g.model.eventKinds)
	g.finishMethod("s *sim.Sim", opening, first, g.sometimes(40, g.setParameter), g.sometimes(40, g.setConstant), g.remainingStatements())
}

// setConstant returns an assignment to a field that Handle only reads.
func (g *generator) setConstant() string {
	p, ok := g.findPlace(writing, func(t *typ) bool { return t.constant && t.isScalar() })
	if !ok {
		return ""
	}
	return p.text + " = " + unparen(g.expr(p.typ, 1))
}

func (g *generator) declareFinish() {
	opening := g.beginMethod("Finish", g.between(0, 2), 40)
	g.finishMethod("s *sim.Sim", opening, g.readState(), g.sometimes(50, g.readState), g.remainingStatements())
}

// declareReport declares the model's Report method, which reads all plain fields, and some of the
// streams, lines and statistics.
func (g *generator) declareReport() {
	g.functionState = functionState{function: &function{name: "Report"}}
	var c checksum
	g.checksumAll(&c, "r", g.receiver)
	statements := []string{"sum := r.checksum", c.String(), `report.Add("state", float64(uint32(sum^sum>>32)))`}
	if i := slices.IndexFunc(g.receiver.fields, histogramType.is); i >= 0 {
		statements = append(statements, fmt.Sprintf(`report.AddHistogram("histogram", &r.%s)`, fieldName(i)))
	}
	g.declare("func (r *%s) Report(s *sim.Sim, report *sim.Report) {\n%s\n}", g.receiver.name, lines(statements...))
}

// modelStatement returns one of the statements that are specific to a model, or one that may panic.
func (g *generator) modelStatement() string {
	return g.choose(
		option{8, g.schedule},
		option{3, g.cancel},
		option{1, g.stop},
		option{12, g.variateDeclaration},
		option{3, g.setParameter},
		option{2, g.copyState},
		option{1, g.replaceStream},
		option{14, g.observe},
		option{3, g.readState},
		option{10, g.useLine},
		option{12, g.useResource},
		option{4, g.panickingStatement},
	)
}
