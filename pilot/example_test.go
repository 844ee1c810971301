package pilot_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/pilot"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// Lamps are replaced as they burn out.
type Lamps struct {
	Count int
	lives random.Stream
}

func (m *Lamps) Start(s *sim.Sim) {
	for lamp := range m.Count {
		m.Handle(s, sim.Event{ID: lamp})
	}
}

func (m *Lamps) Handle(s *sim.Sim, e sim.Event) { s.Schedule(m.lives.Exponential(1000), 0, e.ID) }

func Example() {
	options := sim.Options{Horizon: 5000}
	report, err := pilot.New(Lamps{Count: 20}, options).Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	options.Queue = report.Queue // for sim.Run; fmt.Print(report) shows the ranking

	fmt.Printf("alpha %v, beta %v, %v events\n", report.Alpha, report.Beta, report.MeanSize)
	fmt.Printf("%s: %s\n", options.Queue, report.Reason)
	// Output:
	// alpha 0, beta 0, 20 events
	// auto: the queue does not matter, as a run keeps its first 32 events out of it, and the most that were pending is 20
}
