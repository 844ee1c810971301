package usual

import (
	"math"

	"github.com/lockstep/lockstep/bench/zoo/sir"
)

// SIR simulates the model of package sir.
func SIR(replication int, record Recorder) int64 {
	const contact, recovery kind = 0, 1
	var (
		r                = newRand(replication)
		events           eventList[int]
		caught           [sir.People]bool
		nextContact      [sir.People]*event[int]
		cases, ill, peak int
	)
	infect := func(who int) {
		caught[who] = true
		cases++
		ill++
		peak = max(peak, ill)
		nextContact[who] = events.schedule(sir.Gap*r.ExpFloat64(), contact, who)
		events.schedule(sir.Illness*r.ExpFloat64(), recovery, who)
	}

	for who := range sir.Seeds {
		infect(who)
	}
	for e := events.next(math.Inf(1)); e != nil; e = events.next(math.Inf(1)) {
		who := e.subject
		if e.kind == recovery {
			ill--
			events.cancel(nextContact[who])
			continue
		}
		other := r.IntN(sir.People - 1)
		if other >= who { // anyone but who
			other++
		}
		if !caught[other] {
			infect(other)
		}
		nextContact[who] = events.schedule(sir.Gap*r.ExpFloat64(), contact, who)
	}

	record("cases", float64(cases))
	record("peak", float64(peak))
	record("duration", events.now)
	return events.ran
}
