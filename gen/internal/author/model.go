package author

import (
	"fmt"
	"slices"
)

// A model holds what is known of a model beyond its fields.
type model struct {
	kinds int // of event

	// usualDraws has, for each field that holds streams, the template of its first
	// draw. A stream that is always drawn from alike can be drawn from ahead.
	usualDraws map[*typ]drawTemplate
	mixedDraws int // the percentage that depart from it
	drawCalls  int
}

// These fields are in every model, out of reach of its random statements.
const bookkeeping = `events int
	riskMask int // 0 unless the scenario may fail
	checksum uint64
	checksums sim.Counter`

const saveChecksum = "r.save(sum)"

// Model returns a source file of the named package with a marked model of package
// sim, whose name is Model followed by the seed, as all its names end in the seed.
//
// The caller fills in the scenarios. A replication cannot fail if every slice has
// elements, every float64 lies between 0.1 and 4, every Distribution is valid, every
// Resource has servers and the field riskMask is 0. If that field has its lowest n bits
// set, each statement that is written to panic does so about once in 2ⁿ times.
func Model(pkg string, seed uint64) string {
	mostBytes := 2800
	switch {
	case isLarge(seed):
		mostBytes = 6000
	case seed%3 == 2:
		mostBytes = 4200
	}
	return firstWithin(mostBytes, seed, (*author).declareModel).file(pkg)
}

func (a *author) declareModel() {
	a.model = &model{kinds: a.between(2, 4), usualDraws: map[*typ]drawTemplate{}, mixedDraws: pick(a, 0, 0, 30, 60, 60)}
	a.declareModelType()
	if a.chance(40) {
		a.declareTables()
	}
	a.risks = pick(a, 0, 1, 1, 2)
	a.declareRecordHelpers(pick(a, 0, 1, 1, 2, 2))
	a.declareHandle()
	a.declareStart()
	if a.chance(50) {
		a.declareFinish()
	}
	if a.chance(60) {
		a.declareReport()
	}
	a.declare(`func (r *%s) save(sum uint64) {
		r.checksum = sum
		r.checksums.Add(float64(uint32(sum ^ sum>>32)))
	}`, a.receiver.name)
}

func (f *function) takeSim() {
	f.parameters = append(f.parameters, &variable{name: "s", typ: simType, fixed: true})
}

// beginMethod returns the opening of a method that package sim calls. It mixes the
// clock into the checksum, and declares an integer that depends on all that has happened.
func (a *author) beginMethod(name string, budget, turns int) string {
	f := &function{name: name}
	f.receive(pointerTo(a.receiver, false))
	f.takeSim()
	a.begin(f, budget, turns)
	f.results, a.setup = nil, name != "Handle"
	return lines("sum := r.checksum*33 + math.Float64bits(s.Now())", a.define("int(sum>>20) + s.Replication()", intType))
}

func (a *author) finishMethod(parameters string, statements ...string) {
	signature := fmt.Sprintf("(r *%s) %s(%s)", a.receiver.name, a.name, parameters)
	a.declareFunction("", signature, lines(lines(statements...), a.fold(a.scope), saveChecksum))
}

// declareHandle bounds the events that do anything, since each may schedule several.
func (a *author) declareHandle() {
	ending := fmt.Sprintf("if r.events++; r.events > %d {\n%s\n}", pick(a, 30, 100, 100, 300), pick(a, "return", "return", "s.Stop()\nreturn"))
	opening := lines(ending, a.beginMethod("Handle", 0, 16), a.define("e.ID", intType), a.declareIndexes())
	cases := a.breakable(false, func() string {
		var clauses []string
		for kind := range a.model.kinds {
			a.budget = a.between(2, 3)
			clauses = append(clauses, fmt.Sprintf("case %d:", kind), a.scoped(len(a.scope), func() string { return a.handleKind(kind) }))
		}
		return "switch e.Kind {\n" + lines(clauses...) + "\n}"
	})
	a.budget = a.between(0, 2)
	a.finishMethod("s *sim.Sim, e sim.Event", opening, cases, a.spendBudget(), a.callRemainingHelpers())
}

// handleKind has each arrival schedule the next, which keeps the replication going.
func (a *author) handleKind(kind int) string {
	var statements []string
	if kind == arrival {
		statements = append(statements, a.scheduleKind(arrival))
		for other := 1; other < a.model.kinds; other++ {
			statements = append(statements, a.sometimes(60, func() string { return a.scheduleKind(other) }))
		}
	}
	return lines(lines(statements...), a.sometimes(50, a.anyCall), a.spendBudget())
}

// declareStart schedules every kind, and at times more events than a short list holds.
func (a *author) declareStart() {
	opening := a.beginMethod("Start", a.between(0, 2), 40)
	first := fmt.Sprintf("for i := range %d {\ns.Schedule(float64(float64(i)*%s), sim.Kind(i%%%d), i&7)\n}",
		a.model.kinds*pick(a, 1, 1, 2, 12), pick(a, "0", "0.125", "0.3"), a.model.kinds)
	a.finishMethod("s *sim.Sim", opening, first, a.sometimes(40, a.setParameter), a.sometimes(40, a.setConstant), a.spendBudget())
}

// setConstant assigns to a field that Handle only reads.
func (a *author) setConstant() string {
	p, ok := a.find(writing, func(t *typ) bool { return t.constant && t.isScalar() })
	if !ok {
		return ""
	}
	return p.text + " = " + bare(a.expr(p.typ, 1))
}

func (a *author) declareFinish() {
	opening := a.beginMethod("Finish", a.between(0, 2), 40)
	a.finishMethod("s *sim.Sim", opening, a.readState(), a.sometimes(50, a.readState), a.spendBudget())
}

// declareReport reads all plain fields, and some of the streams, lines and statistics.
func (a *author) declareReport() {
	a.body = body{function: &function{name: "Report"}}
	var c checksum
	a.gather(&c, "r", a.receiver)
	statements := []string{"sum := r.checksum", c.String(), `report.Add("state", float64(uint32(sum^sum>>32)))`}
	if i := slices.IndexFunc(a.receiver.fields, histogramType.is); i >= 0 {
		statements = append(statements, fmt.Sprintf(`report.AddHistogram("histogram", &r.%s)`, fieldName(i)))
	}
	a.declare("func (r *%s) Report(s *sim.Sim, report *sim.Report) {\n%s\n}", a.receiver.name, lines(statements...))
}

func (a *author) modelStatement() string {
	return a.choose(
		option{8, a.schedule},
		option{3, a.cancel},
		option{1, a.stop},
		option{12, a.declareVariate},
		option{3, a.setParameter},
		option{2, a.copyState},
		option{1, a.replaceStream},
		option{14, a.observe},
		option{3, a.readState},
		option{10, a.useLine},
		option{12, a.useResource},
		option{4, a.risk},
	)
}
