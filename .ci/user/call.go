package main

import (
	"encoding/json"
	"os"

	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/unified"

	"user/functions"
)

func call() error {
	const width = 21 // the last vector is not full
	var results struct {
		Rest, ProfiledRest [width]uint64
		Divisions          [width]int
		Time               [width]float64
		Visits             [width][]int
	}
	active := lanes.All(width)
	active.Clear(3)

	n, forward, walks := make([]uint64, width), make([]float64, width), functions.NewWalkLanes(width)
	for lane := range width {
		n[lane], forward[lane] = uint64(1+lane*lane*lane), float64(lane)/width
		walks.SetLane(lane, functions.Walk{Steps: random.NewStream(7, uint64(lane), 0), Visits: make([]int, 2+lane%4)})
	}
	functions.DivideProfile(new(unified.Profile), active, n, results.ProfiledRest[:], make([]int, width))
	functions.DivideLanes(active, n, results.Rest[:], results.Divisions[:])
	walks.Advance(active, forward, 1000, results.Time[:])
	walks.WithLane(0, func(w *functions.Walk) { w.Visits[1]++ })
	for lane := range walks.Lanes() {
		results.Visits[lane] = walks.Lane(lane).Visits
	}
	return json.NewEncoder(os.Stdout).Encode(results)
}
