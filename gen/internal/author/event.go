package author

import "fmt"

// arrival is the kind of event that always schedules another of its kind.
const arrival = 0

// eventKind returns a kind other than an arrival, which may differ by lane.
func (a *author) eventKind() string {
	if a.model.kinds > 2 && a.chance(20) {
		return call("sim.Kind", "1+"+a.leaf(intType)+"&1")
	}
	return fmt.Sprint(a.between(1, a.model.kinds-1))
}

// eventID has few values, so that a Cancel often finds its event.
func (a *author) eventID() string {
	if a.chance(30) {
		return call("int", a.indexBelow(a.receiverLimit()))
	}
	return pick(a, "0", "1", a.leaf(intType)+"&3", a.leaf(intType)+"&7")
}

// delay returns a float64 that is finite and not negative. The round ones make times tie.
func (a *author) delay() string {
	known := filter(a.scope, func(v *variable) bool { return v.delay })
	switch {
	case len(known) > 0 && a.chance(60):
		return pick(a, known...).name
	case a.chance(40):
		return a.variate()
	default:
		return pick(a, "0", "0.5", "1", call("float64", a.leaf(intType)+"&3"))
	}
}

func (a *author) scheduleKind(kind int) string {
	delay := a.delay
	if kind == arrival {
		delay = a.variate
	}
	return call("s.Schedule", delay(), fmt.Sprint(kind), a.eventID())
}

func (a *author) schedule() string {
	delay, kind, id := a.delay(), a.eventKind(), a.eventID()
	method, args := "s.Schedule", []string{delay, kind, id}
	if a.chance(20) {
		method, args = method+"Ranked", append(args, pick(a, "-1", "1", a.leaf(intType)+"&3-1"))
	}
	if a.chance(15) {
		method, args[0] = method+"At", "math.Ceil(s.Now())+"+delay
	}
	return call(method, args...)
}

func (a *author) cancel() string {
	if a.chance(50) {
		return call("s.Cancel", a.eventKind(), a.eventID())
	}
	return call("s.Reschedule", a.delay(), a.eventKind(), a.eventID())
}

func (a *author) stop() string { return "if sum>>8&63 == 0 {\ns.Stop()\n}" }
