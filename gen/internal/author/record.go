package author

import "fmt"

const (
	mostCopiedWords = 16 // of an array that is copied as a whole
	largeHelper     = 30 // statements, which are too many to be worth inlining
)

func (a *author) hasRecords() bool { return len(a.records) > 0 }

// seesReceiver reports whether the function's r is the receiver of the marked methods.
func (a *author) seesReceiver() bool {
	return a.method && (a.parameters[0].typ == a.receiver || a.parameters[0].typ.elem == a.receiver)
}

func (a *author) declareRecordProgram() {
	a.chooseFieldTypes()
	for i := range pick(a, 1, 1, 2) {
		a.records = append(a.records, a.declareStruct("Record"+letter(i), a.plainFields(pick(a, 1, 2, 2, 3, 3, 4, 5, 9))))
		a.aggregates = a.records
	}
	fields := a.collections(1, 2, 2, 3, 3, 4, 4, 5, 8, 9, 16, 17, 40)
	for range a.between(1, 2) {
		fields = append(fields, pick(a, a.scalarType(), a.scalarType(), a.plainType(), a.collectionOf(a.scalarType(), 2, 3, 4, 20)))
	}
	a.Shuffle(len(fields), func(i, j int) { fields[i], fields[j] = fields[j], fields[i] })
	a.receiver = a.declareStruct("Receiver", fields)
	a.receiver.large = true
	if a.chance(20) {
		a.declareTables()
	}
	a.risks = pick(a, 0, 1, 1, 2)
	a.declareRecordHelpers(pick(a, 0, 1, 1, 1, 2, 2, 2, 3))
	for i := range pick(a, 1, 1, 1, 1, 2, 2, 3) {
		a.declareRecordMethod(i)
	}
}

// chooseFieldTypes favours int, so that many fields can stand in for each other.
func (a *author) chooseFieldTypes() {
	a.scalars = []*typ{intType, intType, pick(a, integerTypes...), pick(a, intType, uint64Type, float64Type, float64Type)}
}

// plainFields returns a record's fields. The first is an integer.
func (a *author) plainFields(count int) []*typ {
	fields := []*typ{a.integerType()}
	for len(fields) < count {
		t := a.scalarType()
		switch n := a.IntN(100); {
		case n < 10:
			t = boolType
		case n < 20:
			t = pick(a, integerTypes...)
		case n < 32:
			t = arrayOf(a.between(1, 4), t)
		case n < 45 && len(a.aggregates) > 0 && a.aggregates[0].words() <= 4:
			t = pick(a, a.aggregates[0], arrayOf(2, a.aggregates[0]))
		}
		fields = append(fields, t)
	}
	return fields
}

// collections returns an array or a slice of each record type, and often a second of one.
func (a *author) collections(lengths ...int) (fields []*typ) {
	for _, t := range a.records {
		fields = append(fields, a.collectionOf(t, lengths...))
	}
	if a.chance(35) {
		fields = append(fields, a.collectionOf(pick(a, a.records...), lengths...))
	}
	return fields
}

func (a *author) collectionOf(elem *typ, lengths ...int) *typ {
	if a.chance(30) {
		return sliceOf(elem, false)
	}
	t := arrayOf(pick(a, lengths...), elem)
	t.large = t.words() > mostCopiedWords
	return t
}

// declareRecordHelpers makes the last one large, if the seed asks for that.
func (a *author) declareRecordHelpers(count int) {
	if isLarge(a.seed) {
		count = max(count, 1)
	}
	for i := range count {
		budget := pick(a, 1, 1, 2, 2, 3, 5)
		if i == count-1 && isLarge(a.seed) {
			budget = largeHelper + a.IntN(8)
		}
		a.declareRecordHelper(a.global("help"+letter(i)), budget)
	}
}

func (a *author) declareRecordHelper(name string, budget int) {
	f := &function{name: name, pure: budget < 5 && a.chance(15)}
	if isModelMethod := a.model != nil && !f.pure; isModelMethod || a.chance(65) {
		f.receive(pointerTo(a.receiver, f.pure))
		if isModelMethod {
			f.takeSim()
		}
		for range pick(a, 0, 1, 1, 2) {
			v := f.take(intType)
			v.fixed, v.limit = true, a.receiverLimit()
		}
	} else {
		f.receive(pointerTo(pick(a, a.records...), f.pure))
	}
	f.take(a.integerType())
	for range pick(a, 0, 1, 1, 2) {
		f.take(a.recordParameter(f.pure))
	}
	if a.begin(f, budget, 4); budget >= largeHelper {
		a.nesting, a.modelStatements = 1, 10
	}
	a.finish("", a.sometimes(40, a.declareIndex))
	a.helpers = append(a.helpers, f)
}

func (a *author) recordParameter(view bool) *typ {
	record := pointerTo(pick(a, a.records...), view)
	return pick(a, record, record, record, pointerTo(a.scalarType(), view), a.scalarType(), a.plainType())
}

// declareRecordMethod makes the methods after the first short, and has them index in one
// way only, so that each alone would choose another layout.
func (a *author) declareRecordMethod(number int) {
	f := &function{name: a.global("Seed" + letter(number))}
	f.receive(a.pointerOrValue(a.receiver, 97))
	f.take(intType)
	f.take(a.integerType())
	directives := "//lockstep:unify"
	switch a.IntN(8) {
	case 0, 1:
		v := f.take(intType)
		v.uniform = true
		directives = lines(directives, "//lockstep:shared "+v.name)
	case 2:
		f.take(a.recordParameter(false))
	case 3:
		f.take(sliceOf(pick(a, a.records...), false))
	}
	if a.begin(f, pick(a, 2, 3, 4, 6)/(number+1)+1, 80); number > 0 {
		a.uniformIndexes = pick(a, 0, 100)
	}
	a.finish(directives, lines(a.checkReferences(), a.declareIndexes()))
}

func (a *author) recordStatement(nest int) string {
	nest = min(nest, 4)
	return a.choose(
		option{24, a.assignment},
		option{4, a.declaration},
		option{3, a.parallelAssignment},
		option{4, a.copyAggregate},
		option{3, a.updateByCopy},
		option{6, a.pointAtRecord},
		option{3, a.selectField},
		option{1, a.declareReference},
		option{3, a.repoint},
		option{1, a.declareIndex},
		option{3, a.moveIndex},
		option{4, a.anyCall},
		option{12, a.useInvariant},
		option{12, a.risk},
		option{3, a.lookUp},
		option{3 * nest, a.anyCallsInBranches},
		option{2 * nest, a.ifStatement},
		option{nest / 2, a.switchStatement},
		option{3 * nest, a.loop},
		option{2 + 2*min(a.depth, 2), a.guardedJump},
	)
}

// lookUp reads a new small table in a loop, where each element decides the next index.
func (a *author) lookUp() string {
	elem := pick(a, intType, uint64Type, float64Type, a.plainType())
	table := a.global(fmt.Sprintf("small%dOf", len(a.declarations)))
	a.declare("var %s = %s", table, a.literal(pick(a, arrayOf(a.between(1, 9), elem), sliceOf(elem, true))))
	index := fmt.Sprintf("min(int(sum>>%d&7), len(%s)-1)", a.IntN(8), table)
	return "for range 2 {\n" + a.scoped(len(a.scope), func() string { return a.define(table+"["+index+"]", elem) }) + "\n}"
}

func (a *author) pointAtRecord() string {
	t := pointerTo(pick(a, a.records...), a.pure)
	target := a.reference(t)
	if target == "" {
		return ""
	}
	return a.define(target, t)
}

// selectField writes through a pointer that has a different field in some lanes.
func (a *author) selectField() string {
	p, _ := a.find(writing, (*typ).isInteger)
	t := pointerTo(p.typ, false)
	other, condition, amount := a.reference(t), a.test(), a.expr(p.typ, 1)
	declaration := a.define("&"+p.text, t)
	return fmt.Sprintf("%s\nif %s {\n%s = %s\n}\n*%[3]s += %[5]s", declaration, condition, a.scope[len(a.scope)-1].name, bare(other), bare(amount))
}

// updateByCopy reads a whole record, and stores it after a statement that may change either.
func (a *author) updateByCopy() string {
	p, ok := a.find(writing, func(t *typ) bool { return t.kind == structure && t.isPlain() })
	if !ok {
		return ""
	}
	declaration := a.define(p.text, p.typ)
	name := a.scope[len(a.scope)-1].name
	return lines(declaration, name+".a++", a.assignment(), bare(p.text)+" = "+name)
}

// useInvariant computes, in a loop, what could be computed before it. Some of that
// is safe only behind its guard.
func (a *author) useInvariant() string {
	if !a.inLoop() {
		return ""
	}
	if a.risks > 0 && a.chance(50) {
		return fmt.Sprintf("if %s {\n%s\n}", a.test(), a.scoped(len(a.scope), a.risk))
	}
	p, _ := a.find(writing, (*typ).isInteger)
	return a.invariantly(func() string {
		value := bare(a.arithmetic(p.typ, 0))
		if guard := pick(a, a.guardedIndex, a.guardedIndex, a.guardedIndex, a.guardedDivision)(); guard != "" && a.chance(40) {
			return fmt.Sprintf("if %s {\n%s += %s\n}", guard, bare(p.text), value)
		}
		return bare(p.text) + " += " + value
	})
}
