package hold_test

import (
	"fmt"
	"log"

	"github.com/lockstep/lockstep/heap"
	"github.com/lockstep/lockstep/hold"
	"github.com/lockstep/lockstep/orderedlist"
)

func Example() {
	q, err := orderedlist.New(64, 10)
	if err != nil {
		log.Fatal(err)
	}
	m, err := hold.New(q, hold.Config{Size: 10, Dist: hold.Exponential, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	if err := m.Run(20_000); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f %x\n", m.MeanClock(), m.Checksum())
	// Output: 1997.75 e4aecc543b69dcb9
}

func ExampleMarkov() {
	q, err := heap.New(64, 100)
	if err != nil {
		log.Fatal(err)
	}
	m, err := hold.NewMarkov(q, hold.MarkovConfig{Chain: hold.Chain{Alpha: 0.5, Beta: 0.5}, Size: 100, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	if err := m.Run(2000); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d operations, %d lanes retired, checksum %x\n", m.Executed(), m.Retired().Count(), m.Checksum())
	// Output: 127244 operations, 2 lanes retired, checksum 1b4cb4e770fe792f
}
