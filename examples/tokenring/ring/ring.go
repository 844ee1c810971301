// Package ring is the token ring on which Chung, Sang and Rego tried their event
// calendars, in "A Performance Comparison of Event Calendar Algorithms: an Empirical
// Approach".
//
// A token goes round the stations, and its holder may send one packet. Messages come
// to each station at a rate that a Markov chain switches between low and high. Each
// packet of a message arrives by an event of its own, so the event list gets bursts of
// hundreds of equal times.
package ring

//go:generate go tool unify

import (
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// Stations is the number of stations on the ring.
const Stations = 30

// The id of an event is the number of its station.
const (
	message sim.Kind = iota
	packet
	token
	sent // the end of a packet's transmission
)

// A Ring is the model. Its unit of time is the mean transmission time of a packet.
//
//lockstep:unify
type Ring struct {
	Pass            float64 // the time that the token takes to the next station
	CV              float64 // the coefficient of variation of the hyperexponential transmission times
	Packets         int     // the maximum number of packets in a message; 1 to Packets are equally likely
	LowGap, HighGap float64 // the mean time between a station's messages, at each rate
	Alpha, Beta     float64 // the chance that the rate stays low (Alpha) or high (Beta) after a message

	arrivals, sizes, transmissions random.Stream

	stations   [Stations]station
	cycleStart float64     // when the token last reached station 0, by the clock of circulate
	busy       sim.Counter `sim:"-"` // the total transmission time

	delay       sim.Tally // from a packet's arrival to the end of its transmission
	queue       sim.Level // the packets of all stations that are not yet sent
	utilization sim.Tally
	cycle       sim.Tally // the time that the token takes round the ring
}

type station struct {
	waiting sim.Line[float64] // when each packet came; circulate removes a packet before it is sent
	high    bool              // its next message comes at the high rate
	due     float64           // when its next message comes
}

// New returns the paper's ring, with 1 to 500 packets a message. The paper gives no
// rates. These make a stable load of 0.75, at which a cycle carries 4.5 packets.
func New() Ring {
	return Ring{Pass: 0.05, CV: 2, Packets: 500, LowGap: 15_000, HighGap: 5_000, Alpha: 0.8, Beta: 0.8}
}

// Load returns the share of the time that the packets need.
func (r *Ring) Load() float64 {
	atLow, atHigh := r.meanGap()
	return Stations * float64(1+r.Packets) / 2 / (atLow + atHigh)
}

// meanGap splits the mean time between a station's messages into the time spent at the
// low rate and the time spent at the high rate. The conversions keep the compiler from fusing
// a product with the caller's addition, which would change the bits on some machines.
func (r *Ring) meanGap() (atLow, atHigh float64) {
	share := (1 - r.Alpha) / (2 - r.Alpha - r.Beta) // of the messages that come at the high rate
	return float64((1 - share) * r.LowGap), float64(share * r.HighGap)
}

// Start gives each station a rate as in the steady state, and gives station 0 the token.
func (r *Ring) Start(s *sim.Sim) {
	atLow, atHigh := r.meanGap()
	for at := range Stations {
		r.awaitMessage(s, at, atHigh/(atLow+atHigh))
	}
	s.Schedule(0, token, 0)
}

// Handle runs an event.
func (r *Ring) Handle(s *sim.Sim, e sim.Event) {
	switch e.Kind {
	case message:
		// Multiplying 32 random bits by Packets, and shifting, gives 0 to Packets-1.
		for range 1 + int(r.sizes.Uint64()>>32*uint64(r.Packets)>>32) {
			s.Schedule(0, packet, e.ID)
		}
		pHigh := 1 - r.Alpha
		if r.stations[e.ID].high {
			pHigh = r.Beta
		}
		r.awaitMessage(s, e.ID, pHigh)
	case packet:
		r.stations[e.ID].waiting.Push(s.Now())
		r.queue.Add(s, 1)
	case token:
		r.circulate(s, e.ID)
	case sent:
		r.queue.Add(s, -1)
	}
}

// awaitMessage schedules the next message of the station numbered at, which comes at the high rate with the
// probability pHigh.
func (r *Ring) awaitMessage(s *sim.Sim, at int, pHigh float64) {
	here, gap := &r.stations[at], r.LowGap
	if here.high = r.arrivals.Bernoulli(pHigh); here.high {
		gap = r.HighGap
	}
	here.due = s.Now() + r.arrivals.Exponential(gap)
	s.ScheduleAt(here.due, message, at)
}

// circulate moves the token on from the station numbered at, and sends packets on the way. It stops at the end
// of the cycle, or at a station whose next message comes before the token does, since only a message
// can change what the token finds. With an event for each pass of the token instead, idle passes
// would outnumber the packets, and hide their bursts from the event list.
func (r *Ring) circulate(s *sim.Sim, at int) {
	clock := s.Now() // the token's time, which runs ahead of the simulation's
	for {
		if here := &r.stations[at]; here.waiting.Len() > 0 {
			transmission := r.transmissions.H2(1, r.CV)
			clock += transmission
			r.busy.Add(transmission)
			r.delay.Add(clock - here.waiting.Pop())
			s.ScheduleAt(clock, sent, at)
		}
		clock += r.Pass
		if at++; at == Stations {
			r.cycle.Add(clock - r.cycleStart)
			at, r.cycleStart = 0, clock
		}
		if at == 0 || r.stations[at].due <= clock {
			break
		}
	}
	s.ScheduleAt(clock, token, at)
}

// Finish records the utilization.
func (r *Ring) Finish(s *sim.Sim) { r.utilization.Add(r.busy.Total() / s.Measured()) }
