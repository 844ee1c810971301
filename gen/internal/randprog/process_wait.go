package randprog

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// waitBytes is an estimate for the library's code in one wait.
const waitBytes = 300

// operandOf returns x as an operand of a wait. Go does not say whether a variable is read before or after
// a call in the same expression, so within severalWaits it moves x into a variable of its own, which no wait can change.
func (g *generator) operandOf(x string) string {
	if g.operands == nil {
		return x
	}
	name := g.localName("t")
	*g.operands = append(*g.operands, name+" := "+unparen(x))
	return name
}

// duration returns the operand for a time or an amount of work.
func (g *generator) duration() string {
	delay := g.delay()
	if _, err := strconv.Atoi(delay); err == nil { // a variable for it would be an int
		delay += ".0"
	}
	return g.operandOf(delay)
}

// proc returns an expression for a Proc, which may have a time limit and a priority.
func (g *generator) proc() string {
	text := pick(g, filter(g.scope, func(v *variable) bool { return v.typ == procType })...).name
	if g.uses(timeLimits) && g.chance(45) {
		text = call(text+".Within", g.duration())
	}
	if g.uses(priorities) && g.chance(60) {
		text = call(text+".WithPriority", g.operandOf(g.priority()))
	}
	return text
}

// procDeclaration declares a Proc whose settings may differ by lane, even in whether it has a time limit.
func (g *generator) procDeclaration() string {
	first, second, condition := g.proc(), g.proc(), g.bitTest(0)
	v := g.bind("q", procType)
	v.immutable = true
	return fmt.Sprintf("%[1]s := %[2]s\nif %[3]s {\n%[1]s = %[4]s\n}\n_ = %[1]s", v.name, first, condition, second)
}

// wait returns a call that may wait, and that gives a bool.
func (g *generator) wait() string {
	g.inlinedBytes += waitBytes
	method := func(object place, name string, args ...string) string {
		return call(g.receiverOperand(object)+"."+name, append([]string{g.proc()}, args...)...)
	}
	return g.choose(
		option{8, func() string { return call(g.proc()+".Sleep", g.duration()) }},
		option{g.weightIf(signals, 5), func() string { return method(g.shared(signals), "Wait") }},
		option{g.weightIf(sharedServers, 5), func() string { return method(g.shared(sharedServers), "Serve", g.duration()) }},
		option{g.weightIf(containers, 6), func() string {
			return method(g.shared(containers), pick(g, "Get", "Put"), g.operandOf(g.amount()))
		}},
		option{g.weightIf(stores, 4), func() string {
			store := g.shared(stores)
			return method(store, "Put", g.operandOf(g.value(store.typ.item, 1)))
		}},
		option{g.weightIf(priorityStores, 4), func() string {
			store := g.shared(priorityStores)
			g.inlinedBytes += waitBytes
			return method(store, "Put", g.operandOf(g.priority()), g.operandOf(g.value(store.typ.item, 1)))
		}},
		option{g.weightIf(conditions, 5), func() string { return call(g.proc()+".WaitUntil", g.waitCondition()) }},
		option{g.weightIf(joins, 5), func() string {
			id := g.otherID()
			if id == "" {
				return ""
			}
			return call(g.proc()+".Join", g.operandOf(id))
		}},
	)
}

// receiverOperand is operandOf for the object whose method waits.
func (g *generator) receiverOperand(object place) string {
	if g.operands == nil {
		return object.text
	}
	return g.operandOf("&" + object.text)
}

// waitCondition returns an argument for WaitUntil, which Main's ticks make true now and then.
func (g *generator) waitCondition() string {
	if g.chance(25) {
		g.declare("func (r *%s) isDue() bool { return r.ticks&3 == 1 }", g.receiver.name)
		return "r.isDue"
	}
	return fmt.Sprintf("func() bool { return %s && r.ticks&1 == 0 || r.ticks&7 == %d }", g.condition(1), g.IntN(8))
}

// afterWait returns a statement that records in the model when the running process has continued, and why.
func (g *generator) afterWait() string {
	terms := []string{pick(g, "sum", "sum", "1"), "math.Float64bits(p.Now())"}
	if g.uses(outcomes) && g.chance(70) {
		name := g.globalName("outcome")
		g.declare(`func %[1]s(p process.Proc) uint64 {
			cause, interrupted := p.Interrupted()
			return uint64(cause)<<3 + %[2]s(interrupted)<<2 + %[2]s(p.TimedOut())<<1 + %[2]s(p.Preempted()) + math.Float64bits(p.Remaining())
		}`, name, g.bitFunction())
		terms = append(terms, name+"(p)")
	}
	return call("r.save", strings.Join(terms, " + "))
}

func (g *generator) waitStatement() string {
	text := g.wait()
	if g.chance(50) {
		text = g.define(text, boolType)
	}
	return lines(text, g.sometimes(85, g.afterWait))
}

// conditionThatWaits returns a condition with one or two waits. Only && and || join its parts, since they fix the
// order of evaluation.
func (g *generator) conditionThatWaits() string {
	text := pick(g, "", "", "!") + g.wait()
	for range g.IntN(3) {
		other := pick(g, g.wait, func() string { return g.condition(1) }, func() string { return g.condition(1) })()
		if g.chance(50) {
			text, other = other, text
		}
		text = binary(text, pick(g, "&&", "||"), other)
	}
	return "(" + text + ")"
}

// severalWaits returns a statement with several waits in one expression, some as the arguments of other calls. The results
// of the earlier ones must outlast the later ones.
func (g *generator) severalWaits() string {
	var operands []string
	g.operands = &operands
	term := func() string {
		if helpers := filter(g.callable(false), func(f *function) bool { return f.hasProc && len(f.results) == 1 }); len(helpers) > 0 && g.chance(60) {
			before := operands
			if text := g.callExpr(pick(g, helpers...), 1); text != "" {
				return text
			}
			operands = before
		}
		if g.chance(25) {
			g.inlinedBytes += waitBytes
			return g.bit(call(g.proc()+".Sleep", call("float64", g.bit(g.wait()))))
		}
		return g.bit(g.wait())
	}
	text := fmt.Sprintf(pick(g, "%s*3 + %s", "max(%s, 2*%s)", "[2]uint64{%s, %s}[sum&1]"), term(), term())
	g.operands = nil
	return lines(lines(operands...), g.define(text, uint64Type), g.afterWait())
}

// relay passes a value, a pointer or a slice through a generic helper that waits, always or sometimes.
func (g *generator) relay() string {
	t := pick(g, g.plainType(), g.plainType(), pointerTo(g.records[0], false), pointerTo(g.scalarType(), false), sliceOf(g.records[0], false))
	operand := func() string {
		if t.isReference() {
			return g.reference(t)
		}
		return g.value(t, 1)
	}
	first, second := operand(), operand()
	if first == "" {
		return ""
	}
	name, test := g.globalName("relay"), "p.Sleep(delay)"
	if g.chance(50) {
		name, test = g.globalName("relayUnlessZero"), "delay == 0 || p.Sleep(delay)"
	}
	g.declare("func %s[T any](p process.Proc, delay float64, x, y T) T {\nif (%s) && p.Now() != math.Floor(p.Now()) {\nreturn x\n}\nreturn y\n}", name, test)
	g.inlinedBytes += waitBytes
	return lines(g.define(call(name, g.proc(), g.duration(), first, second), t), g.afterWait())
}

// deferStatement returns a defer statement, or "" in a loop, where unify allows none.
func (g *generator) deferStatement() string {
	if g.inLoop() {
		return ""
	}
	statement := "defer " + g.choose(
		option{1, func() string { return call("r.save", g.expr(uint64Type, 1)) }},
		option{2, g.wait},
		option{4, g.deferredLiteral},
		option{2, func() string {
			if helpers := g.callable(false); len(helpers) > 0 {
				return g.callExpr(pick(g, helpers...), 1)
			}
			return ""
		}},
	)
	if !passesProc.MatchString(statement) {
		return statement
	}
	// As ordinary Go, a deferred call that waits holds up a panic, perhaps beyond the end of the replication.
	return "if r.riskMask == 0 {\n" + statement + "\n}"
}

// passesProc matches any code that may wait.
var passesProc = regexp.MustCompile(`\b(p|q\d+)([,)]|\.[JSW])`)

// deferredLiteral returns the call of a function literal with random statements. They may wait, and may change the named results of
// the enclosing function.
func (g *generator) deferredLiteral() string {
	outer := g.functionState
	defer func() { g.targets, g.releases, g.inLiteral = outer.targets, outer.releases, outer.inLiteral }()
	g.targets, g.releases, g.inLiteral = nil, nil, true
	start, parameter, argument := len(g.scope), "", ""
	if g.chance(30) {
		t := g.plainType()
		argument = unparen(g.value(t, 1))
		parameter = g.bind("v", t).name + " " + t.name
	}
	return fmt.Sprintf("func(%s) {\n%s\nsum++\n%s\n}(%s)", parameter, g.block(start), saveChecksum, argument)
}
