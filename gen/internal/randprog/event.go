package randprog

import "fmt"

// arrival is the kind of event that always schedules another of its kind.
const arrival = 0

// eventKind returns an expression for an event kind other than arrival. Its value may differ by lane.
func (g *generator) eventKind() string {
	if g.model.eventKinds > 2 && g.chance(20) {
		return call("sim.Kind", "1+"+g.leaf(intType)+"&1")
	}
	return fmt.Sprint(g.between(1, g.model.eventKinds-1))
}

// eventID returns an event's id. It has few possible values, so that a Cancel often finds its
// event.
func (g *generator) eventID() string {
	if g.chance(30) {
		return call("int", g.indexBelow(g.receiverLimit()))
	}
	return pick(g, "0", "1", g.leaf(intType)+"&3", g.leaf(intType)+"&7")
}

// delay returns a float64 that is finite and not negative. Some are round numbers, which make times
// tie.
func (g *generator) delay() string {
	known := filter(g.scope, func(v *variable) bool { return v.isDelay })
	switch {
	case len(known) > 0 && g.chance(60):
		return pick(g, known...).name
	case g.chance(40):
		return g.variate()
	default:
		return pick(g, "0", "0.5", "1", call("float64", g.leaf(intType)+"&3"))
	}
}

// scheduleKind returns a statement that schedules an event of the given kind.
func (g *generator) scheduleKind(kind int) string {
	delay := g.delay
	if kind == arrival {
		delay = g.variate
	}
	return call("s.Schedule", delay(), fmt.Sprint(kind), g.eventID())
}

// schedule returns a call of one of the Schedule methods, for any kind of event but an arrival.
func (g *generator) schedule() string {
	delay, kind, id := g.delay(), g.eventKind(), g.eventID()
	method, args := "s.Schedule", []string{delay, kind, id}
	if g.chance(20) {
		method, args = method+"Ranked", append(args, pick(g, "-1", "1", g.leaf(intType)+"&3-1"))
	}
	if g.chance(15) {
		method, args[0] = method+"At", "math.Ceil(s.Now())+"+delay
	}
	return call(method, args...)
}

// cancel returns a call of Cancel or of Reschedule.
func (g *generator) cancel() string {
	if g.chance(50) {
		return call("s.Cancel", g.eventKind(), g.eventID())
	}
	return call("s.Reschedule", g.delay(), g.eventKind(), g.eventID())
}

// stop returns a statement that ends the replication about once in 64 times.
func (g *generator) stop() string { return "if sum>>8&63 == 0 {\ns.Stop()\n}" }
