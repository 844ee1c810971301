package cqn

import (
	"container/heap"
	"math/bits"

	"github.com/lockstep/lockstep/internal/numeric/checksum"
	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/random"
)

// An oracle simulates the network as a textbook would, with lines and departures. It breaks no ties.
type oracle struct {
	Network
	now      float64
	events   oracleHeap
	stations []oracleStation
	messages int64
}

type oracleStation struct {
	streams     [2]random.Stream // for low and high priority
	lines       [2][]oracleJob   // for low and high priority; the job in service is the first in its line
	since       float64          // when the current service began or resumed
	version     int              // only a departure event with this version is still valid
	jobChecksum uint64
}

type oracleJob struct {
	Job
	remaining float64
}

type oracleEvent struct {
	time    float64
	station int32
	job     Job // the job that arrives from a switch, or -1 for a departure
	version int
}

type oracleHeap []oracleEvent

func (h oracleHeap) Len() int           { return len(h) }
func (h oracleHeap) Less(i, j int) bool { return h[i].time < h[j].time }
func (h oracleHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *oracleHeap) Push(e any)        { *h = append(*h, e.(oracleEvent)) }

func (h *oracleHeap) Pop() any {
	e := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return e
}

func runOracle(n Network, horizon float64) *oracle {
	s := &oracle{Network: n, stations: make([]oracleStation, n.Switches*(n.Servers+1))}
	for id := range s.stations {
		s.stations[id].streams = [2]random.Stream{n.stream(parallel.ID(id), 0), n.stream(parallel.ID(id), 1)}
	}
	s.now = 1
	for job := range n.Jobs {
		s.arrive(s.route(job%n.Switches*(n.Servers+1)), Job(job))
	}
	for s.events[0].time < horizon {
		e := heap.Pop(&s.events).(oracleEvent)
		s.now = e.time
		if e.job >= 0 {
			s.arrive(int(e.station), e.job)
		} else if e.version == s.stations[e.station].version {
			s.depart(int(e.station))
		}
	}
	return s
}

// route returns the server that a switch chooses.
func (s *oracle) route(id int) int {
	queue, _ := bits.Mul64(s.stations[id].streams[0].Uint64(), uint64(s.Switches))
	return int(queue)*(s.Servers+1) + 1
}

func (s *oracle) arrive(id int, job Job) {
	st := &s.stations[id]
	s.messages++
	st.jobChecksum = checksum.Lane(st.jobChecksum, uint64(job))
	if id%(s.Servers+1) == 0 {
		heap.Push(&s.events, oracleEvent{time: s.now + 1, station: int32(s.route(id)), job: job})
		return
	}
	class := 0
	if s.High > 0 && s.isHigh(job) {
		class = 1
	}
	serving := st.serving()
	st.lines[class] = append(st.lines[class], oracleJob{job, st.streams[class].ShiftedExponential(1, s.Service)})
	if class > serving {
		if serving >= 0 {
			st.lines[serving][0].remaining -= s.now - st.since
		}
		s.serve(id)
	}
}

func (s *oracle) depart(id int) {
	st := &s.stations[id]
	class := st.serving()
	job := st.lines[class][0].Job
	st.lines[class] = st.lines[class][1:]
	s.serve(id)
	id++
	if id%(s.Servers+1) == 0 {
		id -= s.Servers + 1
	}
	s.arrive(id, job)
}

func (s *oracle) serve(id int) {
	st := &s.stations[id]
	st.since, st.version = s.now, st.version+1
	if class := st.serving(); class >= 0 {
		heap.Push(&s.events, oracleEvent{s.now + st.lines[class][0].remaining, int32(id), -1, st.version})
	}
}

// serving returns the class in service, or -1.
func (st *oracleStation) serving() int {
	class := 1
	for class >= 0 && len(st.lines[class]) == 0 {
		class--
	}
	return class
}
