package parallel

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

var seeds = flag.Int("seeds", 40, "the number of random models")

// A randomModel uses everything that a process can declare. Its times are multiples of ¼, so ties
// are common. Lookaheads change at each event, and the channels change in each epoch.
type randomModel struct {
	seed      uint64
	size      int
	zeroCycle bool // any process may have zero lookahead; otherwise only those with odd IDs
	processes []*randomProcess
}

const epoch, randomHorizon = 8, 40

// open reports whether the channel between two processes accepts messages for the times of an
// epoch. Unless zeroCycle is set, no channel joins two odd processes, so every cycle has lookahead.
func (t *randomModel) open(from, to ID, epoch int) bool {
	if from == to || !t.zeroCycle && from&to&1 == 1 {
		return false
	}
	return rand.NewPCG(t.seed, uint64(from)<<40|uint64(to)<<20|uint64(epoch)).Uint64()%3 == 0
}

func (t *randomModel) build(m *Model[int]) {
	t.processes = nil
	for id := range t.size {
		k := &randomProcess{randomModel: t, rand: rand.New(rand.NewPCG(t.seed, uint64(id))), latest: math.Inf(1)}
		t.processes = append(t.processes, k)
		m.Add(fmt.Sprint(id), k)
	}
}

type randomProcess struct {
	*randomModel
	rand                           *rand.Rand
	delay, earliest, latest, floor float64
	log                            []entry
}

type entry struct {
	time    float64
	from    ID
	message int
}

const updateSourcesTimer = -1 // the message of a timer shortly before and after each epoch begins

func (k *randomProcess) Start(p *Port[int]) {
	for t := float64(epoch); t < randomHorizon; t += epoch {
		p.SendAt(p.ID(), t-0.25, updateSourcesTimer)
		p.SendAt(p.ID(), t+0.25, updateSourcesTimer)
	}
	k.updateSources(p)
	for range k.rand.IntN(4) {
		k.forward(p, k.rand.IntN(1000))
	}
	k.declareLookahead(p)
}

func (k *randomProcess) Handle(p *Port[int], from ID, message int) {
	k.log = append(k.log, entry{p.Now(), from, message})
	k.floor = max(k.floor, k.earliest, min(p.Now()+k.delay, k.latest))
	if message == updateSourcesTimer {
		k.updateSources(p)
	} else {
		k.forward(p, message+1)
	}
	k.declareLookahead(p)
}

func (k *randomProcess) updateSources(p *Port[int]) {
	for id := range ID(k.size) {
		if k.open(id, p.ID(), int(p.Now()/epoch)) || k.open(id, p.ID(), int((p.Now()+1)/epoch)) {
			p.AddSource(id)
		} else {
			p.RemoveSource(id)
		}
	}
}

func (k *randomProcess) forward(p *Port[int], message int) {
	to, time := ID(k.rand.IntN(k.size)), max(p.Now(), k.floor)+float64(k.rand.IntN(3))/2
	for range 3 {
		if !k.open(p.ID(), to, int(time/epoch)) {
			to = ID(k.rand.IntN(k.size))
		}
	}
	if !k.open(p.ID(), to, int(time/epoch)) {
		p.Send(p.ID(), float64(k.rand.IntN(2))/2, message)
		return
	}
	p.AddDestination(to)
	p.SendAt(to, time, message)
	if k.rand.IntN(2) == 0 {
		p.RemoveDestination(to)
	}
}

func (k *randomProcess) declareLookahead(p *Port[int]) {
	k.delay, k.earliest, k.latest = float64(k.rand.IntN(3))/2, p.Now()+float64(k.rand.IntN(8)-6), math.Inf(1)
	if !k.zeroCycle && p.ID()&1 == 0 {
		k.delay += 0.5
	} else if k.rand.IntN(4) == 0 {
		k.latest = max(k.earliest, p.Now()+float64(k.rand.IntN(2)))
	}
	p.SetLookaheadWithin(k.delay, k.earliest, k.latest)
}

func (t *randomModel) logs() (logs [][]entry) {
	for _, k := range t.processes {
		logs = append(logs, k.log)
	}
	return logs
}

func TestProtocolsAgree(t *testing.T) {
	count := *seeds
	if testing.Short() {
		count = 12
	}
	var messages int64
	for seed := range uint64(count) {
		model := &randomModel{seed: seed, size: 2 + int(seed*7%39), zeroCycle: seed%3 == 2}
		// For half of the models the limit is 1, so the run sets time limits again and again.
		testkit.Replace(t, &minPendingLimit, 1<<(seed%2*16))
		want, err := Run(t.Context(), model.build, Options{Horizon: randomHorizon, Protocol: EventList})
		testkit.Must(t, err)
		wantLogs := model.logs()
		messages += want.Messages
		for _, protocol := range Protocols() {
			if protocol == NullMessage && model.zeroCycle {
				continue
			}
			for _, workers := range []int{1, 2, 4, 8} {
				place := func(id ID, workers int) int { return int(rand.NewPCG(seed, uint64(id)).Uint64() % uint64(workers)) }
				got, err := Run(t.Context(), model.build, Options{randomHorizon, protocol, workers, place})
				if err != nil || got.Checksum != want.Checksum || got.Messages != want.Messages || got.Timers != want.Timers || !reflect.DeepEqual(model.logs(), wantLogs) {
					t.Fatalf("seed %d, %s on %d workers: got %+v and %v, want %+v and the same events", seed, protocol, workers, got, err, want)
				}
			}
		}
	}
	if messages < 200*int64(count) {
		t.Errorf("%d models had only %d messages", count, messages)
	}
}
