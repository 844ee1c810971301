package process_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

// runOnce runs one replication of a model that has the fields desk, tank, belt, bell and cpu. main is its first process.
func runOnce(main func(*workshop, process.Proc)) {
	if _, err := sim.Run(context.Background(), newWorkshop(main), sim.Options{Replications: 1}); err != nil {
		log.Fatal(err)
	}
}

func ExampleProc_Interrupt() {
	runOnce(func(_ *workshop, p process.Proc) {
		machine := p.Go(func(p process.Proc) {
			if !p.Sleep(10) {
				cause, _ := p.Interrupted()
				fmt.Println("fault", cause, "at", p.Now(), "with", p.Remaining(), "to go")
			}
		})
		p.Sleep(4)
		p.Interrupt(machine, 17)
	})
	// Output: fault 17 at 4 with 6 to go
}

func ExampleProc_JoinAny() {
	runOnce(func(_ *workshop, p process.Proc) {
		request := func(p process.Proc, latency float64) { p.Sleep(latency) }
		first, _ := p.JoinAny(process.GoWith(p, request, 8), process.GoWith(p, request, 3))
		fmt.Println("replica", first, "answers at", p.Now())
	})
	// Output: replica 1 answers at 3
}

func ExampleResource_preemption() {
	runOnce(func(m *workshop, p process.Proc) {
		m.desk.Capacity, m.desk.Preemptive = 1, true
		p.Go(func(p process.Proc) {
			defer m.desk.Release(p)
			for work := 5.0; m.desk.Acquire(p) && !p.Sleep(work); {
				work = p.Remaining()
				fmt.Println("preempted at", p.Now(), "with", work, "to go")
			}
			fmt.Println("done at", p.Now())
		})
		p.Sleep(2)
		m.desk.Acquire(p.WithPriority(1))
		defer m.desk.Release(p)
		p.Sleep(4)
	})
	// Output:
	// preempted at 2 with 3 to go
	// done at 9
}

func ExampleContainer() {
	runOnce(func(m *workshop, p process.Proc) {
		m.tank.SetLevel(p, 30)
		p.Go(func(p process.Proc) {
			p.Sleep(15)
			m.tank.Put(p, 100)
		})
		m.tank.Get(p, 45)
		fmt.Println("refuelled at", p.Now(), "leaving", m.tank.Level())
	})
	// Output: refuelled at 15 leaving 85
}

func ExampleStore() {
	runOnce(func(m *workshop, p process.Proc) {
		m.belt.Capacity = 1
		p.Go(func(p process.Proc) {
			for part := range 2 {
				m.belt.Put(p, part)
				fmt.Println("part", part, "is put at", p.Now())
			}
		})
		p.Sleep(5)
		part, _ := m.belt.Get(p)
		fmt.Println("part", part, "is taken at", p.Now())
	})
	// Output:
	// part 0 is put at 0
	// part 0 is taken at 5
	// part 1 is put at 5
}

func ExampleSignal() {
	runOnce(func(m *workshop, p process.Proc) {
		pupil := func(p process.Proc, patience float64) {
			rang := m.bell.Wait(p.Within(patience))
			fmt.Println("leaves at", p.Now(), "after the bell:", rang)
		}
		process.GoWith(p, pupil, 20)
		process.GoWith(p, pupil, 60)
		p.Sleep(45)
		m.bell.Fire(p)
	})
	// Output:
	// leaves at 20 after the bell: false
	// leaves at 45 after the bell: true
}

func ExampleSharedServer() {
	runOnce(func(m *workshop, p process.Proc) {
		job := func(p process.Proc, work float64) {
			m.cpu.Serve(p, work)
			fmt.Println("work of", work, "is done at", p.Now())
		}
		process.GoWith(p, job, 1)
		process.GoWith(p, job, 3)
	})
	// Output:
	// work of 1 is done at 2
	// work of 3 is done at 4
}
