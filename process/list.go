package process

import "github.com/lockstep/lockstep/sim"

// A list is a first-in, first-out list whose nodes are in a listPool. Unlike a sim.Line it has no storage of its own,
// so each process can have one.
type list struct{ first, last int } // ids in the pool; first is 0 if the list is empty

func (l list) isEmpty() bool { return l.first == 0 }

// A listPool holds the nodes of any number of lists.
type listPool[T comparable] struct{ nodes sim.Pool[node[T]] }

type node[T comparable] struct {
	value T
	next  int
}

func (p *listPool[T]) push(l *list, x T) {
	id := p.nodes.Add(node[T]{value: x})
	if l.isEmpty() {
		l.first = id
	} else {
		p.nodes.At(l.last).next = id
	}
	l.last = id
}

// pop removes and returns the first value of a list that is not empty.
func (p *listPool[T]) pop(l *list) T {
	first := *p.nodes.At(l.first)
	p.nodes.Free(l.first)
	l.first = first.next
	return first.value
}

// remove removes the first value that equals x, if there is one.
func (p *listPool[T]) remove(l *list, x T) {
	for previous, at := 0, l.first; at != 0; {
		n := *p.nodes.At(at)
		if n.value != x {
			previous, at = at, n.next
			continue
		}
		if previous == 0 {
			l.first = n.next
		} else {
			p.nodes.At(previous).next = n.next
		}
		if at == l.last {
			l.last = previous
		}
		p.nodes.Free(at)
		return
	}
}

func (p *listPool[T]) clear(l *list) {
	for !l.isEmpty() {
		p.pop(l)
	}
}
