package randprog

import (
	"fmt"
	"slices"
)

var (
	procType = &typ{name: "process.Proc", kind: opaque}
	idType   = &typ{name: "process.ID", kind: opaque}
)

// A body is a function that runs as a process. It is a method of the model, a method of a record, or a plain function.
// In the last two the model is part of the argument.
type body struct {
	name     string
	receiver *typ   // what it points to; nil for a plain function
	fields   []*typ // the parts of its argument
	argument *typ   // nil if there are no fields, and a struct if there are several

	// isServer is set if the process runs for long, and only one statement starts it. A kernel has special frames for those that start once.
	isServer bool
}

func (f *function) addProcParameter() {
	f.hasProc = true
	f.parameters = append(f.parameters, &variable{name: "p", typ: procType, immutable: true})
}

// newBody chooses the signature of a process. Its code comes later, so that processes can start each other.
func (g *generator) newBody(name string) *body {
	b := &body{name: name, receiver: pick(g, g.receiver, g.receiver, g.receiver, g.records[0], g.records[0], nil)}
	if b.receiver != g.receiver {
		b.fields = []*typ{pointerTo(g.receiver, false)}
	}
	for range pick(g, 0, 1, 1, 2, 3) {
		t := pick(g, g.scalarType(), pick(g, integerTypes...), boolType, g.plainType(), idType,
			pointerTo(g.records[0], false), pointerTo(g.records[0].fields[0], false), sliceOf(g.records[0], false))
		if t.words() <= 5 && (t.kind != pointer || !t.elem.constant) { // an argument's size is limited
			b.fields = append(b.fields, t)
		}
	}
	switch len(b.fields) {
	case 0:
	case 1:
		b.argument = b.fields[0]
	default:
		b.argument = g.declareStruct(name+"Argument", b.fields)
	}
	return b
}

// beginProcess starts a function that runs as a process, and returns its first statements, like beginMethod.
func (g *generator) beginProcess(f *function, budget int) string {
	g.beginFunction(f, budget, 16)
	f.results = nil
	return lines("sum := r.checksum*33 + math.Float64bits(p.Now())", g.define("int(sum>>20) + p.Sim().Replication()", intType))
}

// declareBody declares the function of a process.
func (g *generator) declareBody(b *body) {
	f := &function{name: b.name}
	f.setReceiver(pointerTo(g.receiver, false))
	f.addProcParameter()
	var receiver string
	switch b.receiver {
	case nil:
	case g.receiver:
		receiver = fmt.Sprintf("(r *%s) ", g.receiver.name)
	default:
		v := f.addParameter(pointerTo(b.receiver, false))
		v.immutable, v.inModel, receiver = true, true, fmt.Sprintf("(%s %s) ", v.name, v.typ.name)
	}
	parameters := []string{"p process.Proc"}
	var unpacking []string
	for i, t := range b.fields {
		name := "r"
		if t.elem != g.receiver {
			v := f.addParameter(t)
			v.immutable, v.inModel, v.dirty, name = !t.isPlain(), t.isReference(), true, v.name
		}
		if len(b.fields) == 1 {
			parameters = append(parameters, name+" "+t.name)
		} else {
			unpacking = append(unpacking, fmt.Sprintf("%[1]s := argument.%[2]s\n_ = %[1]s", name, fieldName(i)))
		}
	}
	if len(b.fields) > 1 {
		parameters = append(parameters, "argument "+b.argument.name)
	}
	opening := lines(lines(unpacking...), g.beginProcess(f, g.between(2, 6)), g.sometimes(60, g.indexDeclaration))
	if b.isServer {
		opening = lines(opening, g.sometimes(30, g.startServer), g.serverLoop())
	}
	statements := lines(opening, g.remainingStatements(), g.callRemainingHelpers(), g.checksumVariables(g.scope), saveChecksum, g.sometimes(12, g.neverReturn))
	g.declareFunction("", fmt.Sprintf("%s%s(%s)", receiver, b.name, list(parameters)), statements)
}

// serverLoop returns a loop with many iterations, each of which waits.
func (g *generator) serverLoop() string {
	start := len(g.scope)
	header := fmt.Sprint(g.loopCounter(intType, limit{}), " := range ", pick(g, 10, 40))
	return g.forStatement(header, lines(g.wait(), g.afterWait()), start, 4)
}

// startServer returns a statement that starts a server that nothing else starts, or "". It mostly runs once, and sometimes only
// seems to.
func (g *generator) startServer() string {
	if len(g.processes.unstarted) == 0 {
		return ""
	}
	statement := g.remember(g.start(g.processes.unstarted[0]))
	g.processes.unstarted = g.processes.unstarted[1:]
	return fmt.Sprintf(pick(g, "%s", "%s", "%s", "%s", "if sum&3 != 1 {\n%s\n}", "for range 2 {\n%s\n}", "for range 2 {\n%s\np.Sleep(0.5)\n}"), statement)
}

// neverReturn declares a helper that goes round a loop a few times and then sleeps for ever, and returns a call of it.
func (g *generator) neverReturn() string {
	caller := g.functionState
	f := &function{name: fmt.Sprint("forever", len(g.declarations))}
	f.setReceiver(pointerTo(g.receiver, false))
	f.addProcParameter()
	opening := g.beginProcess(f, 0)
	g.outerCount = len(g.scope)
	round := g.scoped(len(g.scope), func() string { return lines(g.waitStatement(), g.sometimes(40, g.anyCall)) })
	g.declareFunction("", fmt.Sprintf("(r *%s) %s(p process.Proc)", g.receiver.name, f.name), lines(opening, g.checksumVariables(g.scope),
		"for i := 0; ; i++ {", "for i > 2 {\np.Sleep(math.Inf(1))\n}", round, saveChecksum, "}"))
	g.functionState = caller
	g.inlinedBytes += f.inlinedBytes
	text := "r." + f.name + "(p)"
	return pick(g, text, fmt.Sprintf("if %s {\n%s\n}\nr.save(1)", g.bitTest(0), text))
}

// start returns a call that starts a process, and gives its ID.
func (g *generator) start(b *body) string {
	g.inlinedBytes += 150
	function := b.name
	if b.receiver != nil {
		function = "(" + unparen(g.modelReference(pointerTo(b.receiver, false))) + ")." + b.name
	}
	var values []string
	for _, t := range b.fields {
		switch {
		case t == idType:
			values = append(values, g.id())
		case t.isReference():
			values = append(values, unparen(g.modelReference(t)))
		default:
			values = append(values, unparen(g.value(t, 1)))
		}
	}
	switch len(values) {
	case 0:
		return call("p.Go", function)
	case 1:
		return call("process.GoWith", "p", function, values[0])
	default:
		return call("process.GoWith", "p", function, b.argument.name+"{"+list(values)+"}")
	}
}

// modelReference is like reference, but the result points into the model, and so may be passed to a process.
func (g *generator) modelReference(t *typ) string {
	defer func(whole []*variable) { g.scope = whole }(g.scope)
	var narrowed []*variable
	for _, v := range g.scope {
		switch {
		case v.name == "r" || v.inModel:
			narrowed = append(narrowed, v)
		case v.typ.isInteger(): // for indexes
			narrowed = append(narrowed, &variable{name: v.name, typ: v.typ, immutable: true, limit: v.limit})
		}
	}
	g.scope = narrowed
	return g.reference(t)
}

// startChild declares a variable with the ID of a new process, or the zero ID if too many have been started. That limit
// rises with Main's ticks, so processes that start themselves neither multiply for ever nor use it up at once.
func (g *generator) startChild() (declaration, name string) {
	g.declare("func (r *%s) mayStart() bool {\nif r.events > r.ticks+3 {\nreturn false\n}\nr.events++\nreturn true\n}", g.receiver.name)
	started := g.start(pick(g, g.processes.bodies...))
	v := g.bind("child", idType)
	v.immutable = true
	return fmt.Sprintf("var %[1]s process.ID\nif r.mayStart() {\n%[1]s = %[2]s\n}\n_ = %[1]s", v.name, started), v.name
}

func (g *generator) startStatement() string {
	declaration, name := g.startChild()
	if g.uses(interrupts|identities) && g.chance(50) {
		return lines(declaration, g.remember(name))
	}
	return declaration
}

// startSimpleProcess declares a process that needs few words of its frame or none, and returns a statement that starts it.
func (g *generator) startSimpleProcess() string {
	if g.chance(50) {
		g.declare("func (r *%s) blink(p process.Proc) {\np.Sleep(0.5)\nr.save(1)\np.Sleep(0)\nr.save(2)\n}", g.receiver.name)
		return g.remember("p.Go(r.blink)")
	}
	t := g.records[0]
	g.declare("func (r *%s) count(p process.Proc) {\nfor r.a&3 != 0 && p.Sleep(float64(r.a&1)) {\nr.a++\n}\nr.a += 5\n}", t.name)
	return g.remember("p.Go((" + unparen(g.modelReference(pointerTo(t, false))) + ").count)")
}

// remember returns a statement that evaluates an ID, and keeps it in the model if that has room for IDs.
func (g *generator) remember(id string) string {
	if !g.uses(interrupts | identities) {
		return id
	}
	p, _ := g.findPlace(writing, idType.is)
	return p.text + " = " + id
}

// id returns an expression for an ID, which may be the running process's own.
func (g *generator) id() string {
	if p, ok := g.findPlace(reading, idType.is); ok {
		return p.text
	}
	return "process.ID{}"
}

// otherID returns an expression for an ID that is not the running process's, or "".
func (g *generator) otherID() string {
	if g.uses(identities) && g.chance(60) {
		g.declare("func %s(p process.Proc, id process.ID) process.ID {\nif id == p.ID() {\nreturn process.ID{}\n}\nreturn id\n}", g.globalName("other"))
		return call(g.globalName("other"), "p", g.id())
	}
	children := filter(g.scope, func(v *variable) bool { return v.typ == idType && !slices.Contains(g.parameters, v) })
	if len(children) == 0 {
		return ""
	}
	return pick(g, children...).name
}

// joinChildren starts some processes, and waits for their ends.
func (g *generator) joinChildren() string {
	var statements, ids []string
	for range pick(g, 1, 1, 2, 3) {
		declaration, name := g.startChild()
		statements, ids = append(statements, declaration), append(ids, name)
	}
	statements = append(statements, g.sometimes(30, g.waitStatement))
	if g.chance(30) {
		array := g.localName("ids")
		statements = append(statements, fmt.Sprintf("%s := [...]process.ID{%s}", array, list(ids)))
		ids = []string{array + "[:]..."}
	}
	g.inlinedBytes += 2 * waitBytes
	if g.chance(50) {
		return lines(lines(statements...), g.define(call(g.proc()+".JoinAny", ids...), intType, boolType), g.afterWait())
	}
	return lines(lines(statements...), g.define(call(g.proc()+".JoinAll", ids...), boolType), g.afterWait())
}

func (g *generator) interrupt() string {
	if !g.uses(interrupts) {
		return ""
	}
	g.inlinedBytes += 200
	return "sum += " + g.bit(call("p.Interrupt", g.id(), g.leaf(intType)))
}

func (g *generator) useIdentity() string {
	if g.chance(40) {
		return g.remember("p.ID()")
	}
	return "sum = sum*3 + " + g.bit(pick(g, call("p.Alive", g.id()), "p.ID() == "+g.id()))
}
