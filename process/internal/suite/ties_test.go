package suite

import "testing"

// A tie is a script in which the order within an instant matters, with the logs that it writes here and in SimPy.
type tie struct{ name, script, ours, simPy string }

func TestOrdersThatDifferFromSimPy(t *testing.T) {
	checkTies(t, []tie{
		// In SimPy every call waits for a turn, even if it can succeed at once.
		{
			"a call that need not wait",
			"A: sleep 1, acquire; B: sleep 1, note",
			"at 1: A acquire, B note",
			"at 1: B note, A acquire",
		}, {
			"a put that need not wait and then an interrupt, which in SimPy hits that put although it has been made",
			"A: sleep 1, put 5, sleep 1; B: sleep 1, interrupt A 7, length",
			"at 1: A put, B length 1, A interrupted 7",
			"at 1: B length 1, A interrupted 7",
		}, {
			"two producers at one instant",
			"A: sleep 1, put 1, put 2; B: sleep 1, put 3; C: sleep 2, get, get",
			"at 1: A put, A put; at 2: C get 1, C get 2, B put",
			"at 1: A put, B put; at 2: C get 1, A put, C get 3",
		}, {
			"the length of a store after a put for which another waits",
			"A: get; B: sleep 1, put 5, length",
			"at 1: B put, B length 1, A get 5",
			"at 1: B put, B length, A get 5",
		}, {
			"one producer puts a low and then a high priority",
			"A: getRanked; B: sleep 1, putRanked 10 1, putRanked 20 2",
			"at 1: B putRanked, B putRanked, A getRanked 20",
			"at 1: B putRanked, A getRanked 10, B putRanked",
		},

		// In SimPy a process that is woken goes behind the timers of that instant.
		{
			"a release and a timer",
			"A: acquire, sleep 1; B: acquire; C: sleep 0.5, sleep 0.5, note",
			"at 0: A acquire; at 1: B acquire, C note",
			"at 0: A acquire; at 1: C note, B acquire",
		}, {
			"the end of a joined process and a timer",
			"A: sleep 1; B: join A; C: sleep 1, note",
			"at 1: B join, C note",
			"at 1: C note, B join",
		}, {
			"a signal and a timer",
			"A: sleep 1, fire; B: wait; C: sleep 1, note",
			"at 1: B wait, C note",
			"at 1: C note, B wait",
		}, {
			"a release and then an arrival with a higher priority",
			"A: acquire, sleep 1; B: acquire, sleep 1; C: sleep 0.5, sleep 0.5, priority 1, acquire, sleep 1",
			"at 0: A acquire; at 1: B acquire; at 2: C acquire",
			"at 0: A acquire; at 1: C acquire; at 2: B acquire",
		}, {
			"two producers put a low and then a high priority",
			"A: getRanked; B: sleep 1, putRanked 10 1; C: sleep 1, putRanked 20 2",
			"at 1: B putRanked, A getRanked 10, C putRanked",
			"at 1: B putRanked, C putRanked, A getRanked 20",
		}, {
			"two joined processes end at one instant",
			"A: sleep 1; B: sleep 1; C: joinAny B A",
			"at 1: C joinAny 1",
			"at 1: C joinAny",
		}, {
			"a stop and a timer",
			"A: sleep 1, stop, note; B: sleep 1, note",
			"at 1: A note",
			"at 1: A note, B note",
		},

		// In SimPy a release, put or get takes two turns to wake a process, and | and & take one more.
		{
			"a release and then a signal",
			"A: acquire, sleep 1, release, fire; B: acquire; C: wait",
			"at 0: A acquire; at 1: B acquire, C wait",
			"at 0: A acquire; at 1: C wait, B acquire",
		}, {
			"a release and then the end of a joined process",
			"A: acquire, sleep 1, release; B: acquire; C: join A",
			"at 0: A acquire; at 1: B acquire, C join",
			"at 0: A acquire; at 1: C join, B acquire",
		}, {
			"a release and then a sleep of 0",
			"A: acquire, sleep 1, release, sleep 0, note; B: acquire",
			"at 0: A acquire; at 1: B acquire, A note",
			"at 0: A acquire; at 1: A note, B acquire",
		}, {
			"a signal for one with a time limit and one without",
			"A: within 5, wait; B: wait; C: sleep 1, fire",
			"at 1: A wait, B wait",
			"at 1: B wait, A wait",
		}, {
			"a get that makes room for a put, when the get has a time limit",
			"A: put 1, put 2, put 3; B: sleep 1, within 5, get",
			"at 0: A put, A put; at 1: B get 1, A put",
			"at 0: A put, A put; at 1: A put, B get 1",
		}, {
			"one end for a JoinAll and a Join",
			"A: sleep 1; B: joinAll A A; C: join A",
			"at 1: B joinAll, C join",
			"at 1: C join, B joinAll",
		}, {
			"a time limit and a later timer",
			"A: within 1, wait; B: sleep 1, note",
			"at 1: A timedOut, B note",
			"at 1: B note, A timedOut",
		}, {
			"a release and then a time limit",
			"A: acquire, sleep 1; B: sleep 0.5, within 0.5, acquire",
			"at 0: A acquire; at 1: B acquire",
			"at 0: A acquire; at 1: B timedOut",
		}, {
			"a put and then a time limit, at which SimPy loses the value",
			"A: sleep 1, put 5; B: within 1, get; C: sleep 2, length",
			"at 1: A put, B get 5; at 2: C length",
			"at 1: A put, B timedOut; at 2: C length",
		}, {
			"a limit of 0 and a release that is due",
			"A: sleep 1, within 0, acquire; B: acquire, sleep 1",
			"at 0: B acquire; at 1: A acquire",
			"at 0: B acquire; at 1: A timedOut",
		},

		// In SimPy starts and interrupts go ahead of everything else.
		{
			"a signal and then a start",
			"A: wait; B: sleep 1, fire, start C; C: note",
			"at 1: A wait, C note",
			"at 1: C note, A wait",
		}, {
			"a signal and then an interrupt of another",
			"A: wait; B: sleep 5; C: sleep 1, fire, interrupt B 7",
			"at 1: A wait, B interrupted 7",
			"at 1: B interrupted 7, A wait",
		}, {
			"a release and then an interrupt of the first in line",
			"A: acquire, sleep 1, release, interrupt B 7; B: acquire, sleep 1",
			"at 0: A acquire; at 1: B acquire, B interrupted 7",
			"at 0: A acquire; at 1: B interrupted 7",
		}, {
			"an interrupt before a call that need not wait",
			"A: start B, interrupt B 7; B: acquire, sleep 1",
			"at 0: B acquire, B interrupted 7",
			"at 0: B interrupted 7",
		}, {
			"two interrupts of one process and then one of another",
			"A: sleep 5, sleep 5; B: sleep 5; C: sleep 1, interrupt A 1, interrupt A 2, interrupt B 3",
			"at 1: A interrupted 1, B interrupted 3, A interrupted 2",
			"at 1: A interrupted 1, A interrupted 2, B interrupted 3",
		}, {
			"a preemption",
			"preemptive; A: acquire, sleep 3; B: sleep 1, priority 1, acquire",
			"at 0: A acquire; at 1: B acquire, A preempted 2",
			"at 0: A acquire; at 1: A preempted 2, B acquire",
		}, {
			"a preemption and then the end of the service, which leaves no work in either",
			"preemptive; A: sleep 1, priority 1, acquire; B: acquire, sleep 1",
			"at 0: B acquire; at 1: A acquire, B preempted",
			"at 0: B acquire; at 1: B preempted, A acquire",
		},

		// These have causes of their own.
		{
			"one put serves two, who take their amounts here only when they run",
			"A: drain 2, level; B: drain 3; C: sleep 1, fill 6",
			"at 1: C fill, A drain, A level 4, B drain",
			"at 1: C fill, A drain, A level 1, B drain",
		}, {
			"a deadline from before the wait, whose timer is set here when the wait begins",
			"A: within 2, sleep 1, wait; B: sleep 2, fire",
			"at 2: A wait",
			"at 2: A timedOut",
		}, {
			"the first in line gives up, after which SimPy does not look at the next",
			"A: fill 3, sleep 5, fill 1; B: within 1, drain 5; C: drain 2",
			"at 0: A fill; at 1: B timedOut, C drain; at 5: A fill",
			"at 0: A fill; at 1: B timedOut; at 5: A fill, C drain",
		}, {
			"equal priorities in a store, which SimPy keeps in a heap",
			"A: putRanked 1 0, putRanked 2 0, putRanked 3 0, putRanked 4 0; B: sleep 1, getRanked, getRanked",
			"at 0: A putRanked, A putRanked, A putRanked, A putRanked; at 1: B getRanked 1, B getRanked 2",
			"at 0: A putRanked, A putRanked, A putRanked, A putRanked; at 1: B getRanked 1, B getRanked 3",
		},
	})
}

func TestOrdersThatAgreeWithSimPy(t *testing.T) {
	same := func(name, script, log string) tie { return tie{name, script, log, log} }
	checkTies(t, []tie{
		same("timers fire in the order in which they were set",
			"A: sleep 1, sleep 1, note; B: sleep 2, note; C: sleep 2, note",
			"at 2: B note, C note, A note"),
		same("processes start in order, after their parent waits and before a timer",
			"A: sleep 1, start C, start D, note; B: sleep 1, note; C: note; D: note",
			"at 1: A note, C note, D note, B note"),
		same("a sleep of 0 goes behind the timers that are set",
			"A: sleep 1, sleep 0, note; B: sleep 1, note",
			"at 1: B note, A note"),
		same("a signal wakes in the order of arrival",
			"A: sleep 0.5, wait; B: wait; C: sleep 1, fire, note",
			"at 1: C note, B wait, A wait"),
		same("an end wakes in the order of joining",
			"A: sleep 0.5, join C; B: join C; C: sleep 1",
			"at 1: B join, A join"),
		same("a signal is lost on one who waits later in the instant",
			"A: sleep 1, fire; B: sleep 1, within 1, wait",
			"at 2: B timedOut"),
		same("a holder that releases and asks again goes behind the line",
			"A: acquire, sleep 1, release, acquire; B: acquire, sleep 1",
			"at 0: A acquire; at 1: B acquire; at 2: A acquire"),
		same("with a higher priority it goes ahead",
			"A: acquire, sleep 1, release, priority 1, acquire, sleep 1; B: acquire",
			"at 0: A acquire; at 1: A acquire; at 2: B acquire"),
		same("a released unit is free until the releaser waits",
			"A: acquire, sleep 1, release, inUse; B: acquire",
			"at 0: A acquire; at 1: A inUse, B acquire"),
		same("of two arrivals the first gets a free unit, whatever their priorities",
			"A: sleep 1, acquire, sleep 1; B: sleep 1, priority 1, acquire",
			"at 1: A acquire; at 2: B acquire"),
		same("a time limit and then a release",
			"A: acquire, sleep 0.5, sleep 0.5; B: within 1, acquire",
			"at 0: A acquire; at 1: B timedOut"),
		same("a signal and then a time limit",
			"A: sleep 1, fire; B: within 1, wait",
			"at 1: B wait"),
		same("a time limit and then a signal",
			"A: within 1, wait; B: sleep 1, fire",
			"at 1: A timedOut"),
		same("an end and then a time limit",
			"A: sleep 1; B: within 1, join A",
			"at 1: B join"),
		same("a sleep that ends at its time limit succeeds",
			"A: within 1, sleep 1, note",
			"at 1: A note"),
		same("a limit of 0 for a unit that is free",
			"A: within 0, acquire",
			"at 0: A acquire"),
		same("a unit that is free after the deadline",
			"A: within 1, sleep 2, acquire",
			"at 1: A timedOut 1, A acquire"),
		same("an interrupt and then the end of the sleep",
			"A: sleep 1, interrupt B 7; B: sleep 1, note",
			"at 1: B interrupted 7, B note"),
		same("the end of a sleep and then an interrupt",
			"A: sleep 1, note, sleep 1; B: sleep 1, interrupt A 7",
			"at 1: A note, A interrupted 7"),
		same("an interrupt and then a release",
			"A: acquire, sleep 1, interrupt B 7, release; B: acquire; C: acquire",
			"at 0: A acquire; at 1: B interrupted 7, C acquire"),
		same("an interrupt and then a signal",
			"A: wait; B: wait; C: sleep 1, interrupt A 7, fire",
			"at 1: A interrupted 7, B wait"),
		same("an interrupt before the start",
			"A: start B, interrupt B 7; B: note, sleep 1",
			"at 0: B note, B interrupted 7"),
		same("the end of a service and then a request that could preempt",
			"preemptive; A: acquire, sleep 1, note; B: sleep 0.5, sleep 0.5, priority 1, acquire",
			"at 0: A acquire; at 1: A note, B acquire"),
	})
}

func checkTies(t *testing.T, ties []tie) {
	var texts []string
	for _, tie := range ties {
		texts = append(texts, tie.script)
	}
	sources, logs := runScripts(t, texts)
	for i, log := range logs {
		if log.String() != ties[i].ours {
			t.Errorf("%s:\n got %v\nwant %s", ties[i].name, log, ties[i].ours)
		}
	}
	t.Run("SimPy", func(t *testing.T) {
		for i, log := range logsInSimPy(t, sources) {
			if log.String() != ties[i].simPy {
				t.Errorf("%s:\n got %v\nwant %s", ties[i].name, log, ties[i].simPy)
			}
		}
	})
}
