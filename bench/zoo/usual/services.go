package usual

import (
	"container/heap"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/lockstep/lockstep/bench/zoo/services"
)

// The kinds of event of Services.
const (
	arrive kind = iota
	cpuDone
	callTimeout
	proceed
	failedCall
	scale
	podReady
	sample
)

// The parameters of Services. Times are in milliseconds.
const (
	callRate, spike     = 0.2, 1.5 // the spike multiplies the rate from 20 s to 40 s
	callTries, backoff  = 2, 20
	threadsPerPod       = 8
	scalePeriod, podLag = 2000, 3000
	targetLoad          = 0.6
)

// A call is one attempt at one service, or a client's request.
type call struct {
	at            *service
	parent, child *call          // a call has no parent once its caller has given up
	step, tries   int            // the index in at.callees of the current downstream call, and the attempts at it
	began         float64        // set only in a client's request
	timeout       *event[target] // of the attempt child, not of this call
}

// A service shares the processors of its pods among its running calls. Every running call
// progresses at the rate of the virtual clock, so calls end in the order of their virtual end times.
type service struct {
	name          string
	work          distribution
	callees       []*service // the downstream services that each call visits, in order
	pods, maxPods int
	timeout       float64 // how long a caller waits for this service

	busy, starting  int              // threads in use, also by calls that wait for a callee, and pods that are not ready yet
	backlog         []*call          // the calls that wait for a thread
	running         eventHeap[*call] // the calls that use a processor, by the virtual time of their ends
	firstDone       *event[target]   // the cpuDone event of running[0], or nil if none is pending
	virtual         float64          // the virtual clock
	lastAdvance     float64          // the time at which virtual and used were brought up to date
	used            float64          // the processor time since the last scaling
	queue, podCount level
}

// A target is the call or the service that an event happens to.
type target struct {
	call    *call
	service *service
}

// A mesh is the state of one replication of Services.
type mesh struct {
	eventList[target]
	r               *rand.Rand
	client          *service
	latency         histogram
	failed, retries int
}

// Services simulates the model of package services.
func Services(replication int, record Recorder) int64 {
	const horizon = 60_000
	var (
		auth    = &service{name: "auth", work: exponential(1.5), pods: 1, maxPods: 3, timeout: 50}
		db      = &service{name: "db", work: lognormal(6, 8), pods: 3, maxPods: 6, timeout: 120}
		front   = &service{name: "front", work: lognormal(5, 4), callees: []*service{auth, db}, pods: 2, maxPods: 6, timeout: 400}
		client  = &service{name: "client", callees: []*service{front}}
		all     = []*service{client, front, auth, db}
		m       = mesh{r: newRand(replication), client: client, latency: newHistogram(callTries*(front.timeout+2*backoff), 10)}
		queueAt [services.Windows]tally
	)

	for _, v := range all {
		v.podCount.set(0, float64(v.pods))
	}
	m.schedule(0, arrive, target{})
	m.schedule(scalePeriod, scale, target{})
	m.schedule(500, sample, target{})
	for e := m.next(horizon); e != nil; e = m.next(horizon) {
		switch c, v := e.subject.call, e.subject.service; e.kind {
		case arrive:
			rate := callRate
			if m.now > 20_000 && m.now < 40_000 {
				rate *= spike
			}
			m.schedule(m.r.ExpFloat64()/rate, arrive, target{})
			m.proceed(&call{at: client, began: m.now})
		case cpuDone:
			v.firstDone = nil
			v.advance(m.now)
			c = heap.Pop(&v.running).(*event[*call]).subject
			m.dispatch(v)
			m.proceed(c)
		case callTimeout:
			c.child.parent = nil // the child runs on, but nobody waits for it
			m.retryOrFail(c)
		case failedCall:
			m.retryOrFail(c)
		case proceed:
			m.proceed(c)
		case scale:
			for _, v := range all {
				m.scale(v)
			}
			m.schedule(scalePeriod, scale, target{})
		case podReady:
			v.starting--
			m.addPods(v, 1)
		case sample:
			queueAt[int(m.now/1000)].add(float64(len(front.backlog)))
			m.schedule(1000, sample, target{})
		}
	}

	for _, v := range all {
		record("Services."+v.name+".queue", v.queue.mean(horizon))
		record("Services."+v.name+".pods", v.podCount.mean(horizon))
	}
	record("latency", m.latency.mean())
	record("latency.p99", m.latency.quantile(0.99))
	record("latency.count", m.latency.n)
	record("failed", float64(m.failed))
	record("retries", float64(m.retries))
	for i := range queueAt {
		record(fmt.Sprintf("queueAt[%d]", i), queueAt[i].mean())
	}
	return m.ran
}

// advance brings the virtual clock and the use of the processors up to date.
func (v *service) advance(now float64) {
	if n := len(v.running); n > 0 {
		work := (now - v.lastAdvance) * float64(min(n, v.pods))
		v.virtual += work / float64(n)
		v.used += work
	}
	v.lastAdvance = now
}

// dispatch gives free threads to waiting calls, and schedules the end of the first running call.
func (m *mesh) dispatch(v *service) {
	v.advance(m.now)
	started := 0
	for ; v.busy < threadsPerPod*v.pods && started < len(v.backlog); started++ {
		v.busy++
		heap.Push(&v.running, &event[*call]{time: v.virtual + v.work(m.r), subject: v.backlog[started]})
	}
	if started == len(v.backlog) {
		v.backlog = v.backlog[:0] // keeps the capacity, since most calls do not wait
	} else {
		v.backlog = v.backlog[started:]
	}
	v.queue.set(m.now, float64(len(v.backlog)))
	n := len(v.running)
	if n == 0 {
		return
	}
	delay := max(0, v.running[0].time-v.virtual) * float64(n) / float64(min(n, v.pods))
	if v.firstDone != nil {
		m.reschedule(v.firstDone, delay)
	} else {
		v.firstDone = m.schedule(delay, cpuDone, target{service: v})
	}
}

// proceed makes a call's next downstream attempt, or returns it to its caller.
func (m *mesh) proceed(c *call) {
	if c.step == len(c.at.callees) {
		m.finish(c, true)
		return
	}
	to := c.at.callees[c.step]
	c.tries++
	c.child = &call{at: to, parent: c}
	to.backlog = append(to.backlog, c.child)
	m.dispatch(to)
	c.timeout = m.schedule(to.timeout, callTimeout, target{call: c})
}

// finish ends a call, frees its thread, and tells its caller, if it still has one, whether it
// succeeded. For a client's request it records the latency instead, even after a failure.
func (m *mesh) finish(c *call, ok bool) {
	if c.at == m.client {
		m.latency.add(m.now - c.began)
		if !ok {
			m.failed++
		}
		return
	}
	c.at.busy--
	m.dispatch(c.at)
	caller := c.parent
	if caller == nil {
		return
	}
	m.cancel(caller.timeout)
	if ok {
		caller.step, caller.tries = caller.step+1, 0
		m.schedule(0, proceed, target{call: caller})
	} else {
		m.schedule(0, failedCall, target{call: caller})
	}
}

// retryOrFail follows a failed downstream attempt of c: it tries again after a random backoff, or
// fails c if no tries are left.
func (m *mesh) retryOrFail(c *call) {
	if c.tries == callTries {
		m.finish(c, false)
		return
	}
	m.retries++
	m.schedule(m.r.Float64()*float64(int(backoff)<<c.tries), proceed, target{call: c})
}

// scale starts as many pods as the last period's load needs, or stops one if there are too many.
// It begins a new period.
func (m *mesh) scale(v *service) {
	v.advance(m.now)
	want := min(v.maxPods, max(1, int(math.Ceil(v.used/scalePeriod/targetLoad))))
	v.used = 0
	for ; v.pods+v.starting < want; v.starting++ {
		m.schedule(podLag, podReady, target{service: v})
	}
	if want < v.pods {
		m.addPods(v, -1)
	}
}

func (m *mesh) addPods(v *service, n int) {
	v.advance(m.now)
	v.pods += n
	v.podCount.set(m.now, float64(v.pods))
	m.dispatch(v)
}
