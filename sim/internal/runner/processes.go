package runner

import (
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lockstep/lockstep/sim/internal/coroutine"
	"github.com/lockstep/lockstep/sim/internal/resultfile"
)

// This file has what the runner does for a model of processes. To the rest of the runner that is a model
// like any other.
//
// A replication is deadlocked if it has run out of events, without a Stop, while processes still wait. Its record says
// only whether it was. To say who waits for what, the first such replication of each scenario is replayed.

// openHost gives a lane's replication coroutines for its processes, if it has any and runs as ordinary Go.
func (s *simulator) openHost(lane int) {
	instance := &s.lanes[lane].instance
	if scheduler := instance.Scheduler(); scheduler != nil && !s.runsGeneratedCode() {
		s.host = coroutine.New(s.models[lane], instance, s.traceProcess)
		scheduler.Host = s.host
		instance.SetHomes()
	}
}

// closeHost ends the coroutines of the current replication, if there are any. That runs the deferred calls of its
// processes, so nothing may read its model afterwards.
func (s *simulator) closeHost() {
	if host := s.host; host != nil {
		s.host = nil
		host.Close()
	}
}

// checkProcesses fails the job of a lane that has ended, and reports false, if a process has a panic still to deliver.
func (s *simulator) checkProcesses(lane int) (ok bool) {
	if s.host == nil {
		return true
	}
	p, found := s.host.DelayedPanic()
	if found {
		s.fail(lane, p.Cause, p.Where, true)
	}
	return !found
}

// recordDeadlock notes in the values of a lane that has been measured whether its replication is deadlocked.
func (s *simulator) recordDeadlock(lane int) {
	l := &s.lanes[lane]
	m := &l.instance
	if !m.Layout.Processes {
		return
	}
	m.Values[m.Layout.DeadlockIndex()] = 0
	if l.outOfEvents && m.Scheduler().Live > 0 {
		m.Values[m.Layout.DeadlockIndex()] = 1
		if s.onDeadlock != nil {
			s.onDeadlock(s.host.Waiting())
		}
	}
}

// describeDeadlocks fills in s.deadlocks. The workers must all have ended.
func (s *scheduler) describeDeadlocks(ctx context.Context) {
	found := make([]resultfile.Deadlock, len(s.scenarios))
	var group errgroup.Group
	group.SetLimit(s.Workers)
	for i := range s.scenarios {
		if first, count := s.samples[i].Deadlocks(s.numKept(i)); count > 0 {
			s.halted.Store(false) // or the replay would run no event
			group.Go(func() error {
				j := s.firstJob(first) + job(i)
				replication, _ := s.replicationOf(j)
				found[i] = resultfile.Deadlock{Scenario: i, Replication: int64(replication), Waiting: s.whoWaits(ctx, j)}
				return nil
			})
		}
	}
	_ = group.Wait()
	s.deadlocks = slices.DeleteFunc(found, func(d resultfile.Deadlock) bool { return d.Waiting == "" })
}

// whoWaits replays a deadlocked job, and says who waits for what at its end. It returns "" if the context is
// cancelled, or if the model's source and its generated code differ so that the replay ends in another way.
func (e *Experiment) whoWaits(ctx context.Context, j job) (waiting string) {
	s := e.newSimulator(false, 1, reportNever)
	defer s.closeHost()
	s.onDeadlock = func(text string) { waiting = text }
	s.assign(0, j)
	for len(s.outcomes) == 0 && ctx.Err() == nil {
		s.runRound(initialBudget)
	}
	return waiting
}

// deadlockWarnings returns a warning if any of a scenario's first n replications is deadlocked.
func (s *scheduler) deadlockWarnings(scenario, n int) []string {
	sample := &s.samples[scenario]
	first, count := sample.Deadlocks(n)
	if count == 0 {
		return nil
	}
	replication, _ := s.replicationOf(s.firstJob(first))
	text := fmt.Sprintf("in %d of the replications all processes were left waiting, with no event to come%s; if that is no deadlock, end with Stop. ", count, sample.InScenario())
	i := slices.IndexFunc(s.deadlocks, func(d resultfile.Deadlock) bool { return d.Scenario == scenario && d.Replication == int64(replication) })
	if i < 0 {
		return []string{text + fmt.Sprintf("The trace of replication %d shows who waits for what", replication)}
	}
	return []string{text + fmt.Sprintf("In replication %d, %s", replication, s.deadlocks[i].Waiting)}
}

// firstDeadlocks returns the deadlock with the lowest replication in each scenario.
func firstDeadlocks(all []resultfile.Deadlock) []resultfile.Deadlock {
	slices.SortFunc(all, resultfile.Deadlock.Compare)
	return slices.CompactFunc(all, func(a, b resultfile.Deadlock) bool { return a.Scenario == b.Scenario })
}
