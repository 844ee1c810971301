package randprog

import "fmt"

const (
	maxCopiedWords    = 16 // of an array that is copied as a whole
	largeHelperBudget = 30 // statements in a helper that is too large to be worth inlining
)

// hasRecords reports whether the source is a record program or a model, and not a general program. The
// package's documentation describes the three.
func (g *generator) hasRecords() bool { return len(g.records) > 0 }

// seesReceiver reports whether the current function's receiver, r, has the type of the marked
// methods' receiver.
func (g *generator) seesReceiver() bool {
	return g.isMethod && (g.parameters[0].typ == g.receiver || g.parameters[0].typ.elem == g.receiver)
}

func (g *generator) declareRecordProgram() {
	g.chooseFieldTypes()
	for i := range pick(g, 1, 1, 2) {
		g.records = append(g.records, g.declareStruct("Record"+letter(i), g.plainFields(pick(g, 1, 2, 2, 3, 3, 4, 5, 9))))
		g.aggregates = g.records
	}
	fields := g.collections(1, 2, 2, 3, 3, 4, 4, 5, 8, 9, 16, 17, 40)
	for range g.between(1, 2) {
		fields = append(fields, pick(g, g.scalarType(), g.scalarType(), g.plainType(), g.collectionOf(g.scalarType(), 2, 3, 4, 20)))
	}
	g.Shuffle(len(fields), func(i, j int) { fields[i], fields[j] = fields[j], fields[i] })
	g.receiver = g.declareStruct("Receiver", fields)
	g.receiver.large = true
	if g.chance(20) {
		g.declareTables()
	}
	g.panicsLeft = pick(g, 0, 1, 1, 2)
	g.declareRecordHelpers(pick(g, 0, 1, 1, 1, 2, 2, 2, 3))
	for i := range pick(g, 1, 1, 1, 1, 2, 2, 3) {
		g.declareRecordMethod(i)
	}
}

// chooseFieldTypes picks the scalar types of a record program. It favours int, so that many fields
// are interchangeable.
func (g *generator) chooseFieldTypes() {
	g.scalars = []*typ{intType, intType, pick(g, integerTypes...), pick(g, intType, uint64Type, float64Type, float64Type)}
}

// plainFields returns the types of count fields that consist only of scalars. The first is an integer.
func (g *generator) plainFields(count int) []*typ {
	fields := []*typ{g.integerType()}
	for len(fields) < count {
		t := g.scalarType()
		switch n := g.IntN(100); {
		case n < 10:
			t = boolType
		case n < 20:
			t = pick(g, integerTypes...)
		case n < 32:
			t = arrayOf(g.between(1, 4), t)
		case n < 45 && len(g.aggregates) > 0 && g.aggregates[0].words() <= 4:
			t = pick(g, g.aggregates[0], arrayOf(2, g.aggregates[0]))
		}
		fields = append(fields, t)
	}
	return fields
}

// collections returns an array or a slice type for each record type, and often a second for one of
// them. An array has one of the given lengths.
func (g *generator) collections(lengths ...int) (fields []*typ) {
	for _, t := range g.records {
		fields = append(fields, g.collectionOf(t, lengths...))
	}
	if g.chance(35) {
		fields = append(fields, g.collectionOf(pick(g, g.records...), lengths...))
	}
	return fields
}

// collectionOf returns the type of a slice of elem, or of an array with one of the given lengths.
func (g *generator) collectionOf(elem *typ, lengths ...int) *typ {
	if g.chance(30) {
		return sliceOf(elem, false)
	}
	t := arrayOf(pick(g, lengths...), elem)
	t.large = t.words() > maxCopiedWords
	return t
}

// declareRecordHelpers declares count helpers. If [isLarge] holds for the seed, there is at least
// one, and the last is large, except in a model of processes.
func (g *generator) declareRecordHelpers(count int) {
	hasLarge := isLarge(g.seed) && g.processes == nil
	if hasLarge {
		count = max(count, 1)
	}
	for i := range count {
		budget := pick(g, 1, 1, 2, 2, 3, 5)
		if i == count-1 && hasLarge {
			budget = largeHelperBudget + g.IntN(8)
		}
		g.declareRecordHelper(g.globalName("help"+letter(i)), budget)
	}
}

func (g *generator) declareRecordHelper(name string, budget int) {
	f := &function{name: name, pure: budget < 5 && g.chance(15)}
	if isModelMethod := g.model != nil && !f.pure; isModelMethod || g.chance(65) {
		f.setReceiver(pointerTo(g.receiver, f.pure))
		switch {
		case isModelMethod && g.processes != nil:
			f.addProcParameter()
		case isModelMethod:
			f.addSimParameter()
		}
		for range pick(g, 0, 1, 1, 2) {
			v := f.addParameter(intType)
			v.immutable, v.limit = true, g.receiverLimit()
		}
	} else {
		f.setReceiver(pointerTo(pick(g, g.records...), f.pure))
	}
	f.addParameter(g.integerType())
	for range pick(g, 0, 1, 1, 2) {
		f.addParameter(g.recordParameter(f.pure))
	}
	g.beginFunction(f, budget, 4)
	if budget >= largeHelperBudget {
		g.nestingWeight, g.modelPercent = 1, 10
	}
	g.finishFunction("", g.sometimes(40, g.indexDeclaration))
	g.helpers = append(g.helpers, f)
}

func (g *generator) recordParameter(readOnly bool) *typ {
	record := pointerTo(pick(g, g.records...), readOnly)
	return pick(g, record, record, record, pointerTo(g.scalarType(), readOnly), g.scalarType(), g.plainType())
}

// declareRecordMethod declares a method that is marked for unify. number counts these methods from 0.
// The methods after the first are short, and use either only uniform indexes or hardly any, so that
// each on its own would make the optimizer choose a different memory layout.
func (g *generator) declareRecordMethod(number int) {
	f := &function{name: g.globalName("Seed" + letter(number))}
	f.setReceiver(g.pointerOrValue(g.receiver, 97))
	f.addParameter(intType)
	f.addParameter(g.integerType())
	directives := "//lockstep:unify"
	switch g.IntN(8) {
	case 0, 1:
		v := f.addParameter(intType)
		v.uniform = true
		directives = lines(directives, "//lockstep:shared "+v.name)
	case 2:
		f.addParameter(g.recordParameter(false))
	case 3:
		f.addParameter(sliceOf(pick(g, g.records...), false))
	}
	g.beginFunction(f, pick(g, 2, 3, 4, 6)/(number+1)+1, 80)
	if number > 0 {
		g.uniformIndexPercent = pick(g, 0, 100)
	}
	g.finishFunction(directives, lines(g.checkReferences(), g.indexDeclarations()))
}

// recordStatement returns a random statement of a record program. nestingWeight scales the probability
// of branches and loops.
func (g *generator) recordStatement(nestingWeight int) string {
	nestingWeight = min(nestingWeight, 4)
	return g.choose(
		option{24, g.assignment},
		option{4, g.declaration},
		option{3, g.parallelAssignment},
		option{4, g.copyAggregate},
		option{3, g.updateByCopy},
		option{6, g.pointAtRecord},
		option{3, g.selectField},
		option{1, g.referenceDeclaration},
		option{3, g.reassignReference},
		option{1, g.indexDeclaration},
		option{3, g.reassignIndex},
		option{4, g.anyCall},
		option{12, g.useInvariant},
		option{12, g.panickingStatement},
		option{3, g.tableLookup},
		option{3 * nestingWeight, g.anyCallsInBranches},
		option{2 * nestingWeight, g.ifStatement},
		option{nestingWeight / 2, g.switchStatement},
		option{3 * nestingWeight, g.loop},
		option{2 + 2*min(g.depth, 2), g.guardedJump},
	)
}

// tableLookup declares a small table, and returns a loop that reads it, in which each element
// decides the next index.
func (g *generator) tableLookup() string {
	elem := pick(g, intType, uint64Type, float64Type, g.plainType())
	table := g.globalName(fmt.Sprintf("small%dOf", len(g.declarations)))
	g.declare("var %s = %s", table, g.literal(pick(g, arrayOf(g.between(1, 9), elem), sliceOf(elem, true))))
	index := fmt.Sprintf("min(int(sum>>%d&7), len(%s)-1)", g.IntN(8), table)
	return "for range 2 {\n" + g.scoped(len(g.scope), func() string { return g.define(table+"["+index+"]", elem) }) + "\n}"
}

// pointAtRecord declares a pointer to one of the records in scope.
func (g *generator) pointAtRecord() string {
	t := pointerTo(pick(g, g.records...), g.pure)
	target := g.reference(t)
	if target == "" {
		return ""
	}
	return g.define(target, t)
}

// selectField returns a write through a pointer that points to different fields in different lanes.
func (g *generator) selectField() string {
	p, _ := g.findPlace(writing, (*typ).isInteger)
	t := pointerTo(p.typ, false)
	other, condition, amount := g.reference(t), g.branchCondition(), g.expr(p.typ, 1)
	declaration := g.define("&"+p.text, t)
	return fmt.Sprintf("%s\nif %s {\n%s = %s\n}\n*%[3]s += %[5]s", declaration, condition, g.scope[len(g.scope)-1].name, unparen(other), unparen(amount))
}

// updateByCopy copies a whole record and later stores the copy back. In between is an assignment
// that may change the copy or the original.
func (g *generator) updateByCopy() string {
	p, ok := g.findPlace(writing, func(t *typ) bool { return t.kind == structure && t.isPlain() })
	if !ok {
		return ""
	}
	declaration := g.define(p.text, p.typ)
	name := g.scope[len(g.scope)-1].name
	return lines(declaration, name+".a++", g.assignment(), unparen(p.text)+" = "+name)
}

// useInvariant returns a statement that computes a loop invariant, or "" outside a loop. Some of
// these can panic if they are hoisted above their guard.
func (g *generator) useInvariant() string {
	if !g.inLoop() {
		return ""
	}
	if g.panicsLeft > 0 && g.chance(50) {
		return fmt.Sprintf("if %s {\n%s\n}", g.branchCondition(), g.scoped(len(g.scope), g.panickingStatement))
	}
	p, _ := g.findPlace(writing, (*typ).isInteger)
	return g.withOuterScope(func() string {
		value := unparen(g.arithmetic(p.typ, 0))
		if guard := pick(g, g.guardedIndex, g.guardedIndex, g.guardedIndex, g.guardedDivision)(); guard != "" && g.chance(40) {
			return fmt.Sprintf("if %s {\n%s += %s\n}", guard, unparen(p.text), value)
		}
		return unparen(p.text) + " += " + value
	})
}
