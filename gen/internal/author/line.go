package author

import (
	"fmt"
	"strings"
)

func (a *author) priority() string { return call("float64", a.leaf(intType)+"&3") }

// useLine pushes, and mostly takes something out too, so that one statement is enough to test a line.
func (a *author) useLine() string {
	p, ok := a.find(writing, (*typ).isLine)
	if !ok {
		return ""
	}
	a.bytes += 150
	args := []string{a.value(p.typ.item, 1)}
	if strings.Contains(p.typ.name, "Priority") {
		args = []string{a.priority(), args[0]}
		a.bytes += 500
	}
	return lines(call(p.text+".Push", args...), a.sometimes(80, func() string { return a.takeFromLine(p) }))
}

func (a *author) takeFromLine(p place) string {
	least := pick(a, 0, 1, 3, 20)
	if a.chance(10) {
		return fmt.Sprintf("if %[1]s.Len() > %d {\n%[1]s.Clear()\n}", p.text, least)
	}
	position := fmt.Sprint(a.IntN(least + 1))
	method := pick(a, ".Pop()", ".Pop()", ".Pop()", call(".At", position), call(".Remove", position))
	return fmt.Sprintf("if %s.Len() > %d {\n%s\n}", p.text, least, a.scoped(len(a.scope), func() string {
		return a.define(p.text+method, p.typ.item)
	}))
}

// useResource has customers come, go and be served.
func (a *author) useResource() string {
	p, ok := a.find(writing, (*typ).isResource)
	if !ok {
		return ""
	}
	a.bytes += 300
	customer := func() string { return a.leaf(p.typ.item) + "&7" }
	join := call(p.text+".Join", "s", customer())
	if a.chance(25) {
		join = call(p.text+".JoinWithPriority", "s", customer(), a.priority())
	}
	release := fmt.Sprintf("if %[1]s.Busy() > 0 && %s {\n%[1]s.Release(s)\n}", p.text, a.bitTest(0))
	leave := a.sometimes(15, func() string { return a.define(call(p.text+".Leave", "s", customer()), boolType) })
	return lines(join, release, leave, a.serve(p))
}

func (a *author) serve(p place) string {
	start := len(a.scope)
	customer := a.bind("v", p.typ.item)
	return fmt.Sprintf("if %s, ok := %s.Serve(s); ok {\n%s\n}", customer.name, p.text, a.scoped(start, func() string {
		wait := func() string { return a.observeValue(func() string { return p.text + ".LastWait()" }) }
		return lines(a.sometimes(30, wait), a.sometimes(60, a.schedule))
	}))
}
