package parallel

import (
	"fmt"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

// funcs is a process made of functions, either of which may be nil.
type funcs struct {
	start  func(p *Port[int])
	handle func(p *Port[int], from ID, message int)
}

func (f funcs) Start(p *Port[int]) {
	if f.start != nil {
		f.start(p)
	}
}

func (f funcs) Handle(p *Port[int], from ID, message int) {
	if f.handle != nil {
		f.handle(p, from, message)
	}
}

// ring adds processes with the given names that pass a token around. Each hop takes 1 unit of time.
func ring(m *Model[int], lookahead func(now float64) float64, names ...string) {
	first := ID(len(m.names))
	for i, name := range names {
		next := first + ID((i+1)%len(names))
		m.Connect(m.Add(name, funcs{
			start: func(p *Port[int]) {
				p.SetLookahead(lookahead(0))
				if i == 0 {
					p.Send(next, 1, 0)
				}
			},
			handle: func(p *Port[int], _ ID, hops int) {
				p.Send(next, 1, hops+1)
				p.SetLookahead(lookahead(p.Now()))
			},
		}), next)
	}
}

func always(lookahead float64) func(float64) float64 {
	return func(float64) float64 { return lookahead }
}

// eachProtocol runs a test under every protocol, with one worker and with several,
// and checks that it leaves no goroutine.
func eachProtocol(t *testing.T, test func(t *testing.T, o Options)) {
	for _, protocol := range Protocols() {
		for _, workers := range []int{1, 2, 5} {
			t.Run(fmt.Sprint(protocol, "/", workers), func(t *testing.T) {
				testkit.LeaveNoGoroutine(t)
				test(t, Options{Protocol: protocol, Workers: workers})
			})
		}
	}
}
