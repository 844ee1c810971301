package process_test

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/sim"
)

type traced struct {
	process.Model
	desks [2]process.Resource
	cpu   process.SharedServer
}

func (m *traced) Main(p process.Proc) {
	m.desks[1].Capacity, m.desks[1].Preemptive = 1, true
	worker := p.Go(m.worker)
	p.Within(1).Join(worker)
	m.desks[1].Acquire(p.WithPriority(1))
	defer m.desks[1].Release(p)
	m.cpu.Serve(p, 2)
	p.Interrupt(worker, 0)
}

func (m *traced) worker(p process.Proc) {
	m.desks[1].Acquire(p)
	p.Sleep(5)
	m.desks[1].Acquire(p.Within(9))
}

func TestTheTraceNamesTheProcessItsWaitAndTheLine(t *testing.T) {
	var trace strings.Builder
	_, err := sim.Replay(t.Context(), traced{}, sim.Options{}, 0, &trace)
	testkit.Must(t, err)
	source, err := os.ReadFile("trace_test.go")
	testkit.Must(t, err)
	got := sitePattern.ReplaceAllStringFunc(trace.String(), func(site string) string {
		line, err := strconv.Atoi(sitePattern.FindStringSubmatch(site)[1])
		testkit.Must(t, err)
		return "<" + strings.TrimSpace(strings.Split(string(source), "\n")[line-1]) + ">"
	})
	const want = `
	1  0  Main#1 starts
	   0  Main#1 waits for the end of worker#2 until 1 at <p.Within(1).Join(worker)>
	   0  worker#2 starts
	   0  worker#2 sleeps until 5 at <p.Sleep(5)>
	2  1  Main#1 times out
	   1  Main#1 is served by cpu at <m.cpu.Serve(p, 2)>
	   1  worker#2 is preempted
	   1  worker#2 waits for desks[1] until 10 at <m.desks[1].Acquire(p.Within(9))>
	3  3  Main#1 continues
	   3  Main#1 ends
	   3  worker#2 is interrupted
	   3  worker#2 ends
	   3  the replication ends`
	if strings.Join(strings.Fields(got), " ") != strings.Join(strings.Fields(want), " ") {
		t.Errorf("got\n%s\nwant%s", got, want)
	}
}
