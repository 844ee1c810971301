package randprog

import (
	"fmt"
	"slices"
)

// A feature is a part of package process, or of Go, that only some models of processes use. A kernel leaves out the
// code of the features that its model lacks, whereas ordinary Go runs all of it.
type feature uint

const (
	timeLimits feature = 1 << iota
	priorities
	interrupts
	joins
	identities
	outcomes
	conditions
	stops
	capacityChanges
	deferredCalls

	resources
	containers
	stores
	priorityStores
	signals
	sharedServers

	numFeatures = iota
)

// processes holds the generator's state that only models of processes need.
type processes struct {
	features  feature
	bodies    []*body // the functions that any process can start
	unstarted []*body // the servers that no code starts yet
	acquires  int     // the calls so far that may acquire a resource
}

// uses reports whether the source is a model of processes with any of the features f.
func (g *generator) uses(f feature) bool { return g.processes != nil && g.processes.features&f != 0 }

// weightIf returns weight if the model uses any of the features f, and otherwise 0.
func (g *generator) weightIf(f feature, weight int) int {
	if !g.uses(f) {
		return 0
	}
	return weight
}

// ProcessModel is like [Model], for a model of processes. Its name is Processes followed by the seed.
//
// A replication cannot fail under the conditions of [Model], if also each process.Resource has a Capacity from 1 to 3 and the
// MaxCapacity 3, each Container has the Capacity 0 or at least 2, and no other Capacity or Servers is negative.
func ProcessModel(pkg string, seed uint64) string {
	maxBytes := 11000
	if seed%4 == 3 {
		maxBytes = 20000
	}
	return generateWithin(maxBytes, seed, (*generator).declareProcessModel).file(pkg)
}

func (g *generator) declareProcessModel() {
	g.model = &model{usualDraws: map[*typ]drawTemplate{}, mixedDrawPercent: pick(g, 0, 0, 30), drawCalls: maxDrawCalls}
	g.processes = &processes{features: g.chooseFeatures()}
	g.declareProcessModelType()
	if g.chance(40) {
		g.declareTables()
	}
	g.panicsLeft = pick(g, 0, 1, 1, 2)
	for i := range pick(g, 1, 1, 2, 2, 3) {
		g.processes.bodies = append(g.processes.bodies, g.newBody(g.globalName("life"+letter(i))))
	}
	g.declareRecordHelpers(pick(g, 0, 1, 1, 2, 2, 3))
	// One kernel holds all processes, so their sizes add up.
	total := 0
	for _, b := range g.processes.bodies {
		g.declareBody(b)
		total += g.inlinedBytes
	}
	for i := range pick(g, 0, 0, 1, 2, 3) {
		b := g.newBody(g.globalName("server" + letter(i)))
		b.isServer = true
		g.declareBody(b)
		g.processes.unstarted, total = append(g.processes.unstarted, b), total+g.inlinedBytes
	}
	g.declareMain()
	g.largestBytes = total + g.inlinedBytes
	if g.chance(30) {
		g.declareFinish()
	}
	g.declareReport()
	g.declare(`func (r *%s) save(sum uint64) {
		r.checksum = r.checksum*33 + sum
		r.checksums.Add(float64(uint32(r.checksum ^ r.checksum>>32)))
	}`, g.receiver.name)
}

func (g *generator) chooseFeatures() (features feature) {
	percent := pick(g, 15, 30, 30, 50, 80)
	for i := range numFeatures {
		if g.chance(percent) {
			features |= 1 << i
		}
	}
	if features&capacityChanges != 0 || g.chance(30) {
		features |= resources
	}
	if g.chance(30) {
		features |= deferredCalls
	}
	return features
}

// declareProcessModelType declares the model's struct and its record types, and sets g.receiver. Each kind of shared
// object that the model uses is a field of the model or of a record.
func (g *generator) declareProcessModelType() {
	g.chooseFieldTypes()
	if g.chance(60) {
		g.aggregates = append(g.aggregates, g.declareStruct("Item", g.plainFields(g.between(2, 4))))
	}
	if g.chance(50) {
		g.aggregates = append(g.aggregates, arrayOf(pick(g, 2, 3, 5, 12, 18), g.scalarType()))
	}
	inModel := slices.Concat(g.modelFields(g.between(1, 2), g.IntN(2)), g.streamFields(100))
	inRecord := slices.Concat(g.modelFields(g.between(1, 3), g.IntN(2)), g.streamFields(30))
	for _, t := range g.sharedTypes() {
		switch g.IntN(5) {
		case 0, 1:
			inRecord = append(inRecord, t)
		case 2:
			inModel = append(inModel, g.collectionOf(t, 2, 3))
		default:
			inModel = append(inModel, t)
		}
	}
	g.records = []*typ{g.declareStruct("Record", inRecord)}
	inModel = append(inModel, g.collections(1, 2, 2, 3, 4, 9)...)
	if g.chance(50) {
		inModel = append(inModel, sliceOf(g.plainType(), false))
	}
	if g.uses(interrupts | identities) {
		inModel = append(inModel, arrayOf(4, idType))
	}
	g.receiver = &typ{name: g.globalName("Processes"), kind: structure, fields: inModel, large: true}
	parts := []string{"process.Model", fieldList(inModel), bookkeeping + "\nticks int"}
	g.Shuffle(len(parts), func(i, j int) { parts[i], parts[j] = parts[j], parts[i] })
	g.declare("//lockstep:unify\ntype %s struct {\n%s\n}", g.receiver.name, lines(parts...))
}

// declareMain declares the first process. In each of a fixed number of ticks it may start others, and provides some of what
// they wait for, so that few stay blocked. Many replications thus outlast a round of the runner, and can change forms.
func (g *generator) declareMain() {
	f := &function{name: "Main"}
	f.setReceiver(pointerTo(g.receiver, false))
	f.addProcParameter()
	opening := lines("r.ticks, r.events = 0, 0", g.beginProcess(f, 0))
	onlyServers := len(g.processes.unstarted) > 0 && g.chance(25)
	for len(g.processes.unstarted) > 0 {
		opening = lines(opening, g.startServer())
	}
	burst := g.sometimes(25, func() string {
		return fmt.Sprintf("for range %d {\n%s\n}", pick(g, 3, 20, 40), g.start(pick(g, g.processes.bodies...)))
	})
	g.outerCount = len(g.scope)
	tick := g.scoped(len(g.scope), func() string {
		statements := []string{call("p.Sleep", pick(g, "1", "0.5", g.variate())), g.define("int(r.checksum>>9) + r.ticks", intType), g.provideAll()}
		if onlyServers {
			return lines(append(statements, g.interrupt())...)
		}
		for _, b := range g.processes.bodies {
			statements = append(statements, fmt.Sprintf("if r.ticks&%d == 0 {\n%s\n}", pick(g, 0, 1, 1, 3), g.remember(g.start(b))))
		}
		return lines(append(statements, g.sometimes(70, g.interrupt), g.sometimes(25, g.startSimpleProcess))...)
	})
	g.outerCount, g.budget = 0, g.IntN(2)
	loop := fmt.Sprintf("for ; r.ticks < %d; r.ticks++ {\n%s\n}", pick(g, 30, 80, 120), tick)
	g.finishMethod("p process.Proc", opening, burst, loop, g.remainingStatements())
}

// clock returns an expression for the *sim.Sim.
func (g *generator) clock() string {
	if g.hasProc {
		return "p.Sim()"
	}
	return "s"
}

// processStatement returns one of the statements that are specific to a model of processes, or one that may panic.
func (g *generator) processStatement() string {
	if !g.hasProc {
		return g.choose(option{1, g.observe}, option{1, g.readShared}, option{1, g.variateDeclaration})
	}
	return g.choose(
		option{24, g.waitStatement},
		option{4, g.severalWaits},
		option{4, g.relay},
		option{g.weightIf(resources, 14), g.holdResource},
		option{g.weightIf(stores|priorityStores, 5), g.takeFromStore},
		option{g.weightIf(joins, 8), g.joinChildren},
		option{g.weightIf(interrupts, 5), g.interrupt},
		option{g.weightIf(identities, 3), g.useIdentity},
		option{g.weightIf(timeLimits|priorities, 3), g.procDeclaration},
		option{g.weightIf(deferredCalls, 12), g.deferStatement},
		option{g.weightIf(stops, 2), func() string { return "if r.checksum>>8&127 == 0 {\np.Stop()\n}" }},
		option{4, g.startStatement},
		option{4, g.provideOne},
		option{3, g.readShared},
		option{3, g.pointAtShared},
		option{3, g.sliceOfRecords},
		option{5, g.localAggregate},
		option{1, g.manyLocals},
		option{3, g.tableElement},
		option{3, func() string { return lines(g.referenceDeclaration(), g.waitStatement()) }},
		option{5, g.callTwice},
		option{2, g.variateDeclaration},
		option{2, g.observe},
		option{1, g.useLine},
		option{2, g.panickingStatement},
		option{2, g.misuse},
	)
}

// sliceOfRecords declares a slice of one of the model's arrays or slices.
func (g *generator) sliceOfRecords() string {
	t := sliceOf(g.records[0], false)
	return g.define(g.reference(t), t)
}

// localAggregate declares a variable, and uses it through an index or a pointer on both sides of a wait.
func (g *generator) localAggregate() string {
	t := pick(g, g.plainType(), arrayOf(pick(g, 2, 4, 5, 20), g.scalarType()))
	declaration := g.define(g.value(t, 1), t)
	v := g.scope[len(g.scope)-1]
	update := func() string {
		p := place{text: v.name, typ: t, writable: true, root: v}
		for !p.typ.isScalar() {
			p = g.descend(p, placeQuery{access: reading, fits: (*typ).isScalar})
		}
		return fmt.Sprintf("sum = sum*33 + %s\n%s = %s", g.toWord(p.text, p.typ), p.text, unparen(g.expr(p.typ, 1)))
	}
	return lines(declaration, update(), g.sometimes(50, g.selectField), g.waitStatement(), update())
}

// tableElement declares a table, and keeps one of its elements, or a pointer to it, across a wait.
func (g *generator) tableElement() string {
	t, table := g.plainType(), g.globalName(fmt.Sprintf("kept%dOf", len(g.declarations)))
	g.declare("var %s = %s", table, g.literal(pick(g, arrayOf(g.between(2, 9), t), sliceOf(t, true))))
	element := fmt.Sprintf("%s[%s]", table, g.indexBelow(limit{slice: table}))
	if g.chance(40) {
		element, t = "&"+element, pointerTo(t, true)
	}
	return lines(g.define(element, t), g.waitStatement())
}

// callTwice returns two calls in a row of one helper.
func (g *generator) callTwice() string {
	helpers := g.callable(false)
	if len(helpers) == 0 {
		return ""
	}
	f := pick(g, helpers...)
	return lines(g.callStatement(f), g.callStatement(f))
}

// manyLocals declares more variables than the part of a frame that a kernel keeps in registers.
func (g *generator) manyLocals() string {
	types, values := make([]*typ, 9), make([]string, 9)
	for i := range types {
		types[i] = pick(g, g.scalarType(), pick(g, integerTypes...), boolType)
		values[i] = unparen(g.expr(types[i], 1))
	}
	return lines(g.define(list(values), types...), g.waitStatement())
}

// misuse returns a statement that package process refuses where [generator.rarelyZero] is zero, and uses up one of g.panicsLeft.
func (g *generator) misuse() string {
	if g.panicsLeft == 0 {
		return ""
	}
	g.panicsLeft--
	statement := g.choose(
		option{1, func() string { return "p.Sleep(-1)" }},
		option{g.weightIf(joins, 1), func() string { return "p.Join(p.ID())" }},
		option{g.weightIf(containers, 1), func() string { return g.shared(containers).text + ".Get(p, -1)" }},
		option{g.weightIf(resources, 3), func() string {
			return g.shared(resources).text + pick(g, ".Release(p)", ".Acquire(p)", ".AcquireN(p, 4)")
		}},
	)
	return fmt.Sprintf("if %s == 0 {\n%s\n}", g.rarelyZero(intType), statement)
}
