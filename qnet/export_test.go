package qnet

// Digest returns the digest of a valid network that does not drain.
func (n Network) Digest() string { return n.validGraph().digest(0) }

// IsDeterministic reports whether all metrics of a valid network are marked as exact.
func (n Network) IsDeterministic() bool { return n.validGraph().isDeterministic() }

// CheckGrowth returns the error with which a run of a valid network is rejected for its size, or nil.
func (n Network) CheckGrowth(horizon float64, limit int) error {
	return n.validGraph().checkGrowth(horizon, limit)
}

// Impossible returns the names of the metrics that the analyses hold to be 0 or missing, whether or not the
// network reports them.
func (n Network) Impossible() (names []string) {
	g := n.validGraph()
	blocked := g.mayBeBlockedAt()
	for at, may := range g.possibilities(blocked, g.blockingCycle() != nil) {
		for metric, possible := range map[string]bool{
			"arrivals": may.Arrive, "completions": may.Serve, "utilization": may.Work, "number": may.Stay, "queue": may.Wait, "wait": may.Wait,
			"loss": may.Lose, "baulk": may.Baulk, "renege": may.Renege, "preemptions": may.Preempt, "interruptions": may.Interrupt,
			"overtime": may.Overrun, "unfinished": may.Remain, "blocked": blocked[at],
		} {
			if !possible {
				names = append(names, "station."+g.Stations[at].Name+"."+metric)
			}
		}
	}
	for class, c := range g.Classes {
		if g.neverLeaves(class) {
			names = append(names, "class."+c.Name+".throughput")
		}
	}
	return names
}

func (n Network) validGraph() *graph {
	g, err := n.graph()
	if err != nil {
		panic(err)
	}
	return g
}
