package randprog

import (
	"fmt"
	"strings"
)

func (g *generator) priority() string { return call("float64", g.leaf(intType)+"&3") }

// useLine returns statements that push an item onto a sim.Line or sim.PriorityLine, and usually take
// one from it too, so that one call of useLine is enough to test the line.
func (g *generator) useLine() string {
	p, ok := g.findPlace(writing, (*typ).isLine)
	if !ok {
		return ""
	}
	g.inlinedBytes += 150 // an estimate for the library's code
	args := []string{g.value(p.typ.item, 1)}
	if strings.Contains(p.typ.name, "Priority") {
		args = []string{g.priority(), args[0]}
		g.inlinedBytes += 500
	}
	return lines(call(p.text+".Push", args...), g.sometimes(80, func() string { return g.takeFromLine(p) }))
}

// takeFromLine returns a statement that reads or removes an item of the line p, or clears it, if the
// line is long enough.
func (g *generator) takeFromLine(p place) string {
	threshold := pick(g, 0, 1, 3, 20)
	if g.chance(10) {
		return fmt.Sprintf("if %[1]s.Len() > %d {\n%[1]s.Clear()\n}", p.text, threshold)
	}
	position := fmt.Sprint(g.IntN(threshold + 1))
	method := pick(g, ".Pop()", ".Pop()", ".Pop()", call(".At", position), call(".Remove", position))
	return fmt.Sprintf("if %s.Len() > %d {\n%s\n}", p.text, threshold, g.scoped(len(g.scope), func() string {
		return g.define(p.text+method, p.typ.item)
	}))
}

// useResource returns statements that join, release, leave and serve a resource.
func (g *generator) useResource() string {
	p, ok := g.findPlace(writing, (*typ).isResource)
	if !ok {
		return ""
	}
	g.inlinedBytes += 300
	customer := func() string { return g.leaf(p.typ.item) + "&7" }
	join := call(p.text+".Join", "s", customer())
	if g.chance(25) {
		join = call(p.text+".JoinWithPriority", "s", customer(), g.priority())
	}
	release := fmt.Sprintf("if %[1]s.Busy() > 0 && %s {\n%[1]s.Release(s)\n}", p.text, g.bitTest(0))
	leave := g.sometimes(15, func() string { return g.define(call(p.text+".Leave", "s", customer()), boolType) })
	return lines(join, release, leave, g.serve(p))
}

// serve returns a statement that serves the next customer of the resource p, if it can.
func (g *generator) serve(p place) string {
	start := len(g.scope)
	customer := g.bind("v", p.typ.item)
	return fmt.Sprintf("if %s, ok := %s.Serve(s); ok {\n%s\n}", customer.name, p.text, g.scoped(start, func() string {
		wait := func() string { return g.observeValue(func() string { return p.text + ".LastWait()" }) }
		return lines(g.sometimes(30, wait), g.sometimes(60, g.schedule))
	}))
}
