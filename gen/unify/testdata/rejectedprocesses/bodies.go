package rejectedprocesses

import (
	"fmt"
	"math"

	"scratch/rejectedprocesses/depot"

	"github.com/lockstep/lockstep/process"
)

//lockstep:unify
type Bodies struct {
	process.Model
	desk   process.Resource
	desks  [2]process.Resource
	far    *process.Resource
	names  process.Store[string]
	links  process.Store[*int]
	ranked process.PriorityStore[named]
	prices map[int]float64
	depot  depot.Depot
	n      int
}

func (m *Bodies) Main(p process.Proc) {
	p.Go(m.defers)
	p.Go(m.recurses)
	p.Go(m.copies)
	p.Go(m.stores)
	p.Go(m.outsideTheSubset)
	p.Go(m.depot.Run)
}

func (m *Bodies) defers(p process.Proc) {
	for range 2 {
		m.desk.Acquire(p)
		defer m.desk.Release(p) // want defer in a loop; move the loop's body into a method
	}
	m.count()
	defer fmt.Println(1)  // want Println
	defer math.Abs(1)     // want call it from a function of your own
	defer panic("always") // want defer a function literal that makes the call
	defer func() {
		recover() // want recover
	}()
	func() { p.Sleep(1) }() // want a function
}

func (m *Bodies) count() {
	defer m.increment() // want without a process.Proc; give it one as a parameter
}

func (m *Bodies) increment() { m.n++ }

func (m *Bodies) recurses(p process.Proc) {
	m.retry(p, 3)
	m.retry(p, 2)
}

func (m *Bodies) retry(p process.Proc, n int) {
	if p.Sleep(1) && n > 0 {
		m.retry(p, n-1) // want recursion (retry calls itself); use a loop
	}
}

func (m *Bodies) copies(p process.Proc) {
	own := process.Resource{Capacity: 1}
	own.Acquire(p) // want keep it in a field of the model
	for _, desk := range m.desks {
		desk.Acquire(p) // want take a pointer to it rather than a copy
	}
	var bell process.Signal
	bell.Wait(p) // want keep it in a field of the model
	var tank process.Container
	tank.Get(p, 1) // want keep it in a field of the model
	var belt process.Store[int]
	belt.Put(p, 1)    // want keep it in a field of the model
	m.far.Acquire(p)  // want keep what changes in the receiver
	shared.Acquire(p) // want keep what changes in the receiver
}

var shared process.Resource

func (m *Bodies) stores(p process.Proc) {
	m.names.Put(p, "a")         // want more than numbers, booleans and IDs; store an index
	m.names.Get(p)              // want more than numbers, booleans and IDs; store an index
	m.links.Put(p, &m.n)        // want more than numbers, booleans and IDs; store an index
	m.ranked.Put(p, 1, named{}) // want more than numbers, booleans and IDs; store an index
}

func (m *Bodies) outsideTheSubset(p process.Proc) {
	p.Sleep(m.prices[1]) // want a map
	defer func() {
		m.prices[2] = 1 // want a map
	}()
	p.WaitUntil(func() bool {
		return m.prices[3] > 0 // want a map
	})
	p.WaitUntil(m.isCheap)
	p.WaitUntil(isOpen)                // want only known at run time
	p.JoinAll([]process.ID{p.ID()}...) // want an allocation
	go m.increment()                   // want a goroutine
}

var isOpen func() bool

func (m *Bodies) isCheap() bool {
	return len(fmt.Sprint(m.n)) < 2 // want Sprint
}
