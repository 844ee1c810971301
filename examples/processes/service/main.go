// Service simulates clients that call a processor-sharing server, time out, and retry with backoff. It compares
// cancelling an abandoned call with letting it run, which adds load just when the server is slow.
// It runs as ordinary Go until go generate has written its kernels.
package main

//go:generate go tool unify

import (
	"context"
	"fmt"
	"log"

	"github.com/lockstep/lockstep/process"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim"
)

// Service is the model. Times are in seconds.
//
//lockstep:unify
type Service struct {
	process.Model
	Gap, Work        float64              // the mean time between requests; the mean time of a call on an idle server
	Timeout, Backoff float64              // for each call; the mean pause before the first retry, which then doubles
	Retries          int                  // the most for one request
	Cancel           bool                 // a client cancels the call that it abandons
	CPU              process.SharedServer `sim:"cpu"`

	arrivals, works, pauses random.Stream
	latency                 sim.Histogram `sim:",p99"` // of the requests that succeed
	failed                  sim.Tally     // the share of those that do not
}

// Main makes the requests arrive.
func (s *Service) Main(p process.Proc) {
	for {
		p.Sleep(s.arrivals.Exponential(s.Gap))
		p.Go(s.client)
	}
}

func (s *Service) client(p process.Proc) {
	began := p.Now()
	for retry := 0; !s.call(p); retry++ {
		if retry == s.Retries {
			s.failed.Add(1)
			return
		}
		p.Sleep(s.pauses.Exponential(s.Backoff * float64(int(1)<<retry)))
	}
	s.failed.Add(0)
	s.latency.Add(p.Now() - began)
}

// call reports whether the server has answered in time.
func (s *Service) call(p process.Proc) bool {
	handler := p.Go(s.handler)
	answered := p.Within(s.Timeout).Join(handler)
	if !answered && s.Cancel {
		p.Interrupt(handler, 0)
	}
	return answered
}

// handler is the server's side of a call. An interrupt takes its job off the CPU.
func (s *Service) handler(p process.Proc) { s.CPU.Serve(p, s.works.Exponential(s.Work)) }

var service = Service{Gap: 0.125, Work: 0.1, Timeout: 1.5, Backoff: 0.5, Retries: 2}

func withAndWithoutCancel(model Service) []sim.Scenario[Service] {
	return sim.Sweep(model, sim.Vary("cancel", func(s *Service, cancel bool) { s.Cancel = cancel }, true, false))
}

func main() {
	results, err := sim.Compare(context.Background(), withAndWithoutCancel(service), sim.Options{Horizon: 120, Replications: 100})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(results)
}
