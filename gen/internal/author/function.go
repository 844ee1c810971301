package author

import (
	"fmt"
	"slices"
	"strings"
)

// A function's first result is its checksum. A model's own methods have none, and
// keep the checksum in a field.
type function struct {
	name       string
	method     bool // the first parameter is the receiver
	parameters []*variable
	results    []*typ
	pure       bool // cannot panic or change what its caller sees
	calls      int

	// Its size once its calls are inlined. The bytes are of source, with estimates for the libraries.
	statements, bytes int
}

// A body is the state of the function that is being written.
type body struct {
	*function
	scope     []*variable
	last      *variable // that was chosen
	lastPlace string
	targets   []*target
	names     int // how many local names are taken

	named   bool // the results have names
	ticking bool // there is a trace of side effects
	setup   bool // it is a model's Start or Finish
	nesting int  // the weight of statements that hold others

	modelStatements int // the percentage that use package sim or a stream, in a model
	uniformIndexes  int // the percentage that are constants or loop counters

	budget  int // statements that are left
	turns   int // how often loops may yet multiply the work
	depth   int // of blocks
	indexes int // depth of indexes
	outer   int // how many variables of the scope are from before the innermost loop
	uniform bool
}

func (a *author) declareGeneralProgram() {
	a.chooseTypes()
	a.declareTables()
	if a.chance(25) {
		a.risks = a.between(1, 2)
	}
	if a.chance(35) {
		a.receiver = a.newReceiver()
	}
	for i := range pick(a, 0, 0, 0, 1, 1, 2) {
		a.declareHelper(a.global("help" + letter(i)))
	}
	a.declareMarked()
}

func (a *author) declareHelper(name string) {
	f := &function{name: name, pure: a.chance(40)}
	receivers := filter(slices.Concat(a.scalars, a.aggregates), func(t *typ) bool { return t.declared })
	switch {
	case a.receiver != nil && !f.pure && a.chance(60):
		f.receive(pointerTo(a.receiver, false))
	case len(receivers) > 0 && a.chance(60):
		t := pick(a, receivers...)
		f.receive(pick(a, t, pointerTo(t, f.pure)))
	}
	f.take(a.integerType())
	for range pick(a, 0, 1, 1, 2, 2) {
		f.take(a.parameterType(f.pure))
	}
	a.begin(f, a.between(1, 3), 8)
	a.finish("", "")
	a.helpers = append(a.helpers, f)
}

func (a *author) declareMarked() {
	f := &function{name: a.global("Seed")}
	if a.receiver != nil {
		f.receive(a.pointerOrValue(a.receiver, 75))
	}
	f.take(a.scalars[0])
	if a.chance(60) {
		f.take(a.integerType())
	}
	directives := []string{"//lockstep:unify"}
	for range a.between(1, 3) {
		shared := a.chance(25)
		v := f.take(a.parameterType(shared))
		if v.uniform = shared; shared {
			directives = append(directives, "//lockstep:shared "+v.name)
		}
	}
	if a.chance(8) {
		f.take(pointerTo(streamType, false)).fixed = true
	}
	a.begin(f, pick(a, 3, 4, 5, 6, 8, 12), 80)
	opening := a.checkReferences()
	if a.chance(6) {
		opening = lines(opening, a.crowd())
	}
	a.finish(lines(directives...), opening)
}

func (a *author) pointerOrValue(t *typ, percentPointers int) *typ {
	if a.chance(percentPointers) {
		return pointerTo(t, false)
	}
	return t
}

func (f *function) receive(t *typ) {
	f.method = true
	f.parameters = []*variable{{name: "r", typ: t, fixed: t.kind == pointer}}
}

func (f *function) take(t *typ) *variable {
	v := &variable{name: fmt.Sprint("x", len(f.parameters)), typ: t}
	f.parameters = append(f.parameters, v)
	return v
}

func (a *author) begin(f *function, budget, turns int) {
	a.body = body{
		function: f, scope: slices.Concat(a.tables, f.parameters), budget: budget, turns: turns,
		named: a.chance(50), ticking: !a.hasRecords() && a.chance(25), nesting: pick(a, 2, 3, 4, 10),
		modelStatements: 60, uniformIndexes: pick(a, 0, 10, 10, 25, 25, 100),
	}
	f.results = []*typ{uint64Type}
	more := 45
	if a.hasRecords() {
		more = 30
	}
	for !f.pure && len(f.results) < 4 && a.chance(more) {
		f.results = append(f.results, a.plainType())
	}
}

// checkReferences ends the call, in one way or another, in the lanes that the
// caller gave a nil pointer or an empty slice. A pointer is always tested, since
// Go's compiler may put the panic of _ = *p on the line of a later use.
func (a *author) checkReferences() string {
	var tests, uses []string
	check := func(x string, t *typ) {
		switch t.kind {
		case pointer:
			tests = append(tests, x+" == nil")
		case slice:
			tests, uses = append(tests, "len("+x+") == 0"), append(uses, "_ = "+x+"[0]")
		}
	}
	for _, v := range a.parameters {
		if v.name != "r" {
			check(v.name, v.typ)
			continue
		}
		for i, f := range a.receiver.fields {
			check("r."+fieldName(i), f)
		}
	}
	if len(tests) == 0 || len(uses) == len(tests) && a.chance(50) {
		return lines(uses...)
	}
	values := []string{"1"}
	for _, t := range a.results[1:] {
		values = append(values, t.zero())
	}
	return fmt.Sprintf("if %s {\nreturn %s\n}", strings.Join(tests, " || "), list(values))
}

// finish writes the body after its opening, and declares the function.
func (a *author) finish(directives, opening string) {
	signature := a.signature()
	var statements []string
	if !a.named {
		statements = append(statements, "var sum uint64")
	}
	if a.ticking {
		statements = append(statements, "var trace uint64")
	}
	statements = append(statements, opening, a.spendBudget())
	if marked := directives != ""; marked {
		statements = append(statements, a.callRemainingHelpers())
	}
	statements = append(statements, a.fold(a.scope), a.returnStatement())
	a.declareFunction(directives, signature, lines(statements...))
}

func (a *author) declareFunction(directives, signature, body string) {
	a.bytes += len(body)
	a.mostBytes = max(a.mostBytes, a.bytes)
	a.declare("%s\nfunc %s {\n%s\n}", directives, signature, body)
}

func (a *author) spendBudget() string {
	var statements []string
	for a.budget > 0 {
		statements = append(statements, a.statement())
	}
	return lines(statements...)
}

// callRemainingHelpers calls those that have had few calls, the outermost first.
func (a *author) callRemainingHelpers() string {
	var statements []string
	for _, f := range slices.Backward(a.helpers) {
		switch {
		case !a.hasRecords() && f.calls < 2:
			statements = append(statements, a.callStatement(f))
		case f.calls == 0:
			statements = append(statements, a.callsInBranches(f))
		}
	}
	return lines(statements...)
}

// signature also brings named results into scope.
func (a *author) signature() string {
	var parameters, results []string
	for _, v := range a.parameters {
		parameters = append(parameters, v.name+" "+v.typ.name)
	}
	for i, t := range a.results {
		switch {
		case !a.named:
			results = append(results, t.name)
		case i == 0:
			results = append(results, "sum "+t.name)
		default:
			v := a.bind("result", t)
			v.uniform, v.dirty = true, false
			results = append(results, v.name+" "+t.name)
		}
	}
	name := a.name
	if a.method {
		name, parameters = "("+parameters[0]+") "+name, parameters[1:]
	}
	return fmt.Sprintf("%s(%s) (%s)", name, list(parameters), list(results))
}

func (a *author) returnStatement() string {
	if len(a.results) == 0 {
		return lines(saveChecksum, "return")
	}
	var trace string
	if a.ticking {
		trace = "sum += trace"
	}
	if a.named && a.chance(40) {
		return lines(trace, "return")
	}
	values := []string{"sum + " + a.word(a.expr(a.scalars[0], 1), a.scalars[0])}
	for _, t := range a.results[1:] {
		values = append(values, bare(a.value(t, 2)))
	}
	return lines(trace, "return "+list(values))
}
