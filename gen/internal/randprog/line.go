package randprog

import (
	"fmt"
	"strings"
)

func (g *generator) priority() string { return call("float64", g.leaf(intType)+"&3") }

// useLine pushes an item onto a line, and usually removes one too, so that a single statement tests
// the line.
func (g *generator) useLine() string {
	p, ok := g.findPlace(writing, (*typ).isLine)
	if !ok {
		return ""
	}
	g.bytes += 150
	args := []string{g.value(p.typ.item, 1)}
	if strings.Contains(p.typ.name, "Priority") {
		args = []string{g.priority(), args[0]}
		g.bytes += 500
	}
	return lines(call(p.text+".Push", args...), g.sometimes(80, func() string { return g.takeFromLine(p) }))
}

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
	g.bytes += 300
	customer := func() string { return g.leaf(p.typ.item) + "&7" }
	join := call(p.text+".Join", "s", customer())
	if g.chance(25) {
		join = call(p.text+".JoinWithPriority", "s", customer(), g.priority())
	}
	release := fmt.Sprintf("if %[1]s.Busy() > 0 && %s {\n%[1]s.Release(s)\n}", p.text, g.bitTest(0))
	leave := g.sometimes(15, func() string { return g.define(call(p.text+".Leave", "s", customer()), boolType) })
	return lines(join, release, leave, g.serve(p))
}

func (g *generator) serve(p place) string {
	start := len(g.scope)
	customer := g.bind("v", p.typ.item)
	return fmt.Sprintf("if %s, ok := %s.Serve(s); ok {\n%s\n}", customer.name, p.text, g.scoped(start, func() string {
		wait := func() string { return g.observeValue(func() string { return p.text + ".LastWait()" }) }
		return lines(g.sometimes(30, wait), g.sometimes(60, g.schedule))
	}))
}
