package randprog

import (
	"fmt"
	"slices"
	"strings"
)

// A function describes a generated function. Its first result is its checksum, except in the
// methods that package sim calls, which have no results and keep the checksum in a field.
type function struct {
	name       string
	isMethod   bool // the first parameter is the receiver
	parameters []*variable
	results    []*typ
	pure       bool // cannot panic or change what its caller sees
	hasProc    bool // it has the parameter p, a process.Proc, and so may wait
	callSites  int  // how many calls of it have been generated

	// The function's size so far, with its calls inlined. inlinedBytes counts source text, plus
	// estimates for library calls.
	inlinedStatements, inlinedBytes int
}

// A functionState is the generator's state for the current function.
type functionState struct {
	*function    // so g.name, g.parameters, g.pure and the like describe the current function
	scope        []*variable
	lastVariable *variable     // the one that chooseRoot returned last
	lastPlace    string        // the text of the place that findPlace returned last
	targets      []*jumpTarget // the enclosing loops and switches, outermost first
	nameCount    int           // how many local names are taken

	releases  []string  // the statements that release the resources that the enclosing blocks hold, outermost first
	operands  *[]string // see operandOf
	inLiteral bool      // the current block is in a deferred function literal

	namedResults    bool // the results have names
	traced          bool // the function has the variable trace; see tracedCondition
	inStartOrFinish bool // the function is a model's Start or Finish
	nestingWeight   int  // how strongly [generator.statement] favours branches and loops

	modelPercent        int // the percentage of a model's statements that use package sim or a stream
	uniformIndexPercent int // the percentage of indexes that are constants or loop counters

	budget          int  // how many more statements to generate
	iterationBudget int  // the limit on the product of the iteration counts of further nested loops
	depth           int  // of nested blocks
	indexDepth      int  // of nested index expressions
	outerCount      int  // how many variables in scope are from before the innermost loop; 0 outside loops
	wantUniform     bool // see preferUniform
}

func (g *generator) declareGeneralProgram() {
	g.chooseTypes()
	g.declareTables()
	if g.chance(25) {
		g.panicsLeft = g.between(1, 2)
	}
	if g.chance(35) {
		g.receiver = g.newReceiver()
	}
	for i := range pick(g, 0, 0, 0, 1, 1, 2) {
		g.declareHelper(g.globalName("help" + letter(i)))
	}
	g.declareMarked()
}

// declareHelper declares a helper of a general program, and adds it to g.helpers.
func (g *generator) declareHelper(name string) {
	f := &function{name: name, pure: g.chance(40)}
	receivers := filter(slices.Concat(g.scalars, g.aggregates), func(t *typ) bool { return t.declared })
	switch {
	case g.receiver != nil && !f.pure && g.chance(60):
		f.setReceiver(pointerTo(g.receiver, false))
	case len(receivers) > 0 && g.chance(60):
		t := pick(g, receivers...)
		f.setReceiver(pick(g, t, pointerTo(t, f.pure)))
	}
	f.addParameter(g.integerType())
	for range pick(g, 0, 1, 1, 2, 2) {
		f.addParameter(g.parameterType(f.pure))
	}
	g.beginFunction(f, g.between(1, 3), 8)
	g.finishFunction("", "")
	g.helpers = append(g.helpers, f)
}

// declareMarked declares the function of a general program that is marked for unify.
func (g *generator) declareMarked() {
	f := &function{name: g.globalName("Seed")}
	if g.receiver != nil {
		f.setReceiver(g.pointerOrValue(g.receiver, 75))
	}
	f.addParameter(g.scalars[0])
	if g.chance(60) {
		f.addParameter(g.integerType())
	}
	directives := []string{"//lockstep:unify"}
	for range g.between(1, 3) {
		shared := g.chance(25)
		v := f.addParameter(g.parameterType(shared))
		v.uniform = shared
		if shared {
			directives = append(directives, "//lockstep:shared "+v.name)
		}
	}
	if g.chance(8) {
		f.addParameter(pointerTo(streamType, false)).immutable = true
	}
	g.beginFunction(f, pick(g, 3, 4, 5, 6, 8, 12), 80)
	opening := g.checkReferences()
	if g.chance(6) {
		opening = lines(opening, g.manyLiveValues())
	}
	g.finishFunction(lines(directives...), opening)
}

func (g *generator) pointerOrValue(t *typ, percentPointers int) *typ {
	if g.chance(percentPointers) {
		return pointerTo(t, false)
	}
	return t
}

func (f *function) setReceiver(t *typ) {
	f.isMethod = true
	f.parameters = []*variable{{name: "r", typ: t, immutable: t.kind == pointer}}
}

func (f *function) addParameter(t *typ) *variable {
	v := &variable{name: fmt.Sprint("x", len(f.parameters)), typ: t}
	f.parameters = append(f.parameters, v)
	return v
}

// beginFunction makes f the current function, and chooses its results. budget is about how many
// statements f gets, and iterations limits the product of the iteration counts of its nested loops.
func (g *generator) beginFunction(f *function, budget, iterations int) {
	g.functionState = functionState{
		function: f, scope: slices.Concat(g.tables, f.parameters), budget: budget, iterationBudget: iterations,
		namedResults: g.chance(50), traced: !g.hasRecords() && g.chance(25), nestingWeight: pick(g, 2, 3, 4, 10),
		modelPercent: 60, uniformIndexPercent: pick(g, 0, 10, 10, 25, 25, 100),
	}
	f.results = []*typ{uint64Type}
	percentAnotherResult := 45
	if g.hasRecords() {
		percentAnotherResult = 30
	}
	for !f.pure && len(f.results) < 4 && g.chance(percentAnotherResult) {
		f.results = append(f.results, g.plainType())
	}
}

// checkReferences returns statements that return or panic if the caller passed a nil pointer or an
// empty slice. A pointer is always compared with nil, since Go's compiler may report the panic of
// "_ = *p" on the line of a later use.
func (g *generator) checkReferences() string {
	var tests, uses []string
	check := func(x string, t *typ) {
		switch t.kind {
		case pointer:
			tests = append(tests, x+" == nil")
		case slice:
			tests, uses = append(tests, "len("+x+") == 0"), append(uses, "_ = "+x+"[0]")
		}
	}
	for _, v := range g.parameters {
		if v.name != "r" {
			check(v.name, v.typ)
			continue
		}
		for i, f := range g.receiver.fields {
			check("r."+fieldName(i), f)
		}
	}
	if len(tests) == 0 || len(uses) == len(tests) && g.chance(50) {
		return lines(uses...)
	}
	values := []string{"1"}
	for _, t := range g.results[1:] {
		values = append(values, t.zero())
	}
	return fmt.Sprintf("if %s {\nreturn %s\n}", strings.Join(tests, " || "), list(values))
}

// finishFunction generates the current function's body, which starts with the statements in opening,
// and declares the function. directives holds a marked function's //lockstep: lines, and is empty
// for a helper. A marked function also calls the helpers that still lack calls.
func (g *generator) finishFunction(directives, opening string) {
	signature := g.signature()
	var statements []string
	if !g.namedResults {
		statements = append(statements, "var sum uint64")
	}
	if g.traced {
		statements = append(statements, "var trace uint64")
	}
	statements = append(statements, opening, g.remainingStatements())
	if marked := directives != ""; marked {
		statements = append(statements, g.callRemainingHelpers())
	}
	statements = append(statements, g.checksumVariables(g.scope), g.returnStatement())
	g.declareFunction(directives, signature, lines(statements...))
}

// declareFunction adds the current function to the file, and records its size in g.largestBytes.
func (g *generator) declareFunction(directives, signature, body string) {
	g.inlinedBytes += len(body)
	g.largestBytes = max(g.largestBytes, g.inlinedBytes)
	g.declare("%s\nfunc %s {\n%s\n}", directives, signature, body)
}

// remainingStatements generates statements until the budget is used up.
func (g *generator) remainingStatements() string {
	var statements []string
	for g.budget > 0 {
		statements = append(statements, g.statement())
	}
	return lines(statements...)
}

// callRemainingHelpers returns calls of the helpers that have had few or no calls, starting with
// the last declared, which may call the others.
func (g *generator) callRemainingHelpers() string {
	var statements []string
	for _, f := range slices.Backward(g.helpers) {
		switch {
		case !g.hasRecords() && f.callSites < 2:
			statements = append(statements, g.callStatement(f))
		case f.callSites == 0:
			statements = append(statements, g.callsInBranches(f))
		}
	}
	return lines(statements...)
}

// signature returns the current function's signature, and brings its named results into scope.
func (g *generator) signature() string {
	var parameters, results []string
	for _, v := range g.parameters {
		parameters = append(parameters, v.name+" "+v.typ.name)
	}
	for i, t := range g.results {
		switch {
		case !g.namedResults:
			results = append(results, t.name)
		case i == 0:
			results = append(results, "sum "+t.name)
		default:
			v := g.bind("result", t)
			v.uniform, v.dirty = true, false
			results = append(results, v.name+" "+t.name)
		}
	}
	name := g.name
	if g.isMethod {
		name, parameters = "("+parameters[0]+") "+name, parameters[1:]
	}
	return fmt.Sprintf("%s(%s) (%s)", name, list(parameters), list(results))
}

// returnStatement returns a return statement, preceded by whatever must first update or save the checksum.
func (g *generator) returnStatement() string {
	if len(g.results) == 0 || g.inLiteral {
		return lines(saveChecksum, "return")
	}
	var trace string
	if g.traced {
		trace = "sum += trace"
	}
	if g.namedResults && g.chance(40) {
		return lines(trace, "return")
	}
	values := []string{"sum + " + g.toWord(g.expr(g.scalars[0], 1), g.scalars[0])}
	for _, t := range g.results[1:] {
		values = append(values, unparen(g.value(t, 2)))
	}
	return lines(trace, "return "+list(values))
}
