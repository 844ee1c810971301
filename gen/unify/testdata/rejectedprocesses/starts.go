package rejectedprocesses

import "github.com/lockstep/lockstep/process"

//lockstep:unify
type Starts struct {
	process.Model
	next  func(process.Proc)
	large [40]int
}

type named struct {
	size int
	name string
}

type wide struct{ a, b, c [9]int }

type counter struct{ n int }

func (c *counter) tick(process.Proc) { c.n++ }

func take[T any](process.Proc, T) {}

func (m *Starts) idle(process.Proc) {}

func (m *Starts) Main(p process.Proc) {
	p.Go(func(p process.Proc) { p.Sleep(1) })        // want a function literal as a process; declare it as a method
	process.GoWith(p, func(process.Proc, int) {}, 1) // want a function literal as a process; declare it as a method
	p.Go(m.next)                                     // want only known at run time; name the method or function itself
	p.Go(chosen)                                     // want only known at run time; name the method or function itself
	p.Go(nil)                                        // want a function value
	local, c := 1, counter{}
	var few [3]int
	process.GoWith(p, take, &local)           // want a pointer to a local variable; pass the value
	process.GoWith(p, take, few[:])           // want a pointer to a local variable; pass the value
	p.Go(c.tick)                              // want a pointer to a local variable; pass the value
	process.GoWith(p, take, m.large)          // want keep it in the model, and pass an index or a pointer
	process.GoWith(p, take, wide{})           // want keep it in the model, and pass an index or a pointer
	process.GoWith(p, take, "name")           // want more than numbers, booleans, pointers and slices; pass an index
	process.GoWith(p, take, named{name: "a"}) // want string
	process.GoWith(p, take, m.idle)           // want more than numbers, booleans, pointers and slices; pass an index
	m.viaVariable(p)
	m.viaHelper(p, m.idle) // want a function
}

var chosen func(process.Proc)

func (m *Starts) viaVariable(p process.Proc) {
	body := m.idle // want a function
	p.Go(body)
}

func (m *Starts) viaHelper(p process.Proc, body func(process.Proc)) { // want a function value
	p.Go(body)
}
