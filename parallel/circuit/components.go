package circuit

import (
	"github.com/lockstep/lockstep/parallel"
	"github.com/lockstep/lockstep/random"
)

type port = parallel.Port[Level]

// delay is the delay of every component, and so also its lookahead.
const delay = 1

// An output drives a wire. All wires start low, which is consistent because every kind of gate
// gives low for two low inputs.
type output struct {
	level   Level
	readers []parallel.ID
}

func (*output) Start(p *port) { p.SetLookahead(delay) }

// drive sets the wire's level, and tells the readers if it has changed.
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

// A clock sends only its rising edges, because no component acts on the falling ones.
type clock struct {
	output
	period float64
	ticks  int // the ticks still to come
}

func (c *clock) Start(p *port) {
	c.output.Start(p)
	p.Send(p.ID(), 0, true)
}

func (c *clock) Handle(p *port, _ parallel.ID, _ Level) {
	c.send(p, true)
	c.ticks--
	if c.ticks > 0 {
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

// A flipFlop copies the level of its data input to its output at each tick.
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

// A logic is the Boolean function of a gate.
type logic struct {
	name     string
	evaluate func(a, b Level) Level
}

var (
	and = logic{"and", func(a, b Level) Level { return a && b }}
	or  = logic{"or", func(a, b Level) Level { return a || b }}
	xor = logic{"xor", func(a, b Level) Level { return a != b }}
)

// A gate evaluates its function in a separate event with no delay, which comes after all changes of
// its inputs at that time. Otherwise two simultaneous changes would produce an output pulse of zero
// length.
type gate struct {
	output
	logic
	sourceOfA parallel.ID // the process that drives input a; any other drives b
	a, b      Level
	scheduled bool // an evaluation is pending
}

func (g *gate) Handle(p *port, from parallel.ID, level Level) {
	switch from {
	case p.ID():
		g.scheduled = false
		g.drive(p, g.evaluate(g.a, g.b))
		return
	case g.sourceOfA:
		g.a = level
	default:
		g.b = level
	}
	if !g.scheduled {
		g.scheduled = true
		p.Send(p.ID(), 0, level) // the timer's level is ignored
	}
}
