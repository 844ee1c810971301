package circuit

import (
	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/random"
)

type port = parallel.Port[Level]

// delay is that of every part, and so its lookahead.
const delay = 1

// An output drives a wire. All wires start low, which every kind of gate agrees with.
type output struct {
	level   Level
	readers []parallel.ID
}

func (*output) Start(p *port) { p.SetLookahead(delay) }

func (o *output) drive(p *port, level Level) {
	if level != o.level {
		o.level = level
		o.send(p, level)
	}
}

func (o *output) send(p *port, level Level) {
	for _, reader := range o.readers {
		p.Send(reader, delay, level)
	}
}

// A clock sends only its rising edges, as nothing acts on the others.
type clock struct {
	output
	period float64
	ticks  int // that are still to come
}

func (c *clock) Start(p *port) {
	c.output.Start(p)
	p.Send(p.ID(), 0, true)
}

func (c *clock) Handle(p *port, _ parallel.ID, _ Level) {
	c.send(p, true)
	if c.ticks--; c.ticks > 0 {
		p.Send(p.ID(), c.period, true)
	}
}

// An input takes a random level at each tick.
type input struct {
	output
	stream random.Stream
}

func (in *input) Handle(p *port, _ parallel.ID, _ Level) {
	in.drive(p, Level(in.stream.Bernoulli(0.5)))
}

type flipFlop struct {
	output
	data Level
}

func (f *flipFlop) Handle(p *port, from parallel.ID, level Level) {
	if from == clockID {
		f.drive(p, f.data)
	} else {
		f.data = level
	}
}

type logic struct {
	name string
	of   func(a, b Level) Level
}

var (
	and = logic{"and", func(a, b Level) Level { return a && b }}
	or  = logic{"or", func(a, b Level) Level { return a || b }}
	xor = logic{"xor", func(a, b Level) Level { return a != b }}
)

// A gate evaluates in an event of its own, which follows all the changes of its inputs at
// that time. Otherwise two changes at once would send on a pulse of no length.
type gate struct {
	output
	logic
	sourceOfA parallel.ID
	a, b      Level
	due       bool // an evaluation is on its way
}

func (g *gate) Handle(p *port, from parallel.ID, level Level) {
	switch from {
	case p.ID():
		g.due = false
		g.drive(p, g.of(g.a, g.b))
		return
	case g.sourceOfA:
		g.a = level
	default:
		g.b = level
	}
	if !g.due {
		g.due = true
		p.Send(p.ID(), 0, level)
	}
}
