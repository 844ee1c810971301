package pilot

// A Fit holds statistics of a trace, over all lanes, without the operations that fill the queue.
// Alpha and Beta are the maximum-likelihood parameters of a Markov hold model for the trace.
//
// Alpha, Beta and Ties are 0 if there is nothing to count.
type Fit struct {
	Lanes      int
	Events     int // the events that the model ran during the recording
	Operations int // insertions and deletions

	Alpha float64 // the share of deletions among the operations that follow a deletion
	Beta  float64 // the share of insertions among the operations that follow an insertion
	Ties  float64 // the share of insertions that have the same time as the previous insertion

	// MeanSize is the mean number of events in a lane just before a deletion, and MaxSize the
	// maximum number in any lane.
	MeanSize float64
	MaxSize  int
	// MaxPending is the maximum number of events that the model had pending in a replication,
	// from time 0 to the end of the recording.
	MaxPending int
}

// A proportion counts cases, and the hits: the cases in which a condition is true.
type proportion struct{ hits, cases int }

func (s *proportion) count(hit bool) {
	s.cases++
	if hit {
		s.hits++
	}
}

func (s proportion) value() float64 { return float64(s.hits) / float64(max(s.cases, 1)) }

// fit computes the statistics of the lanes' recordings. Each of their operations is the constant
// deletion, or else a time to insert.
func fit(recordings []laneRecording) Fit {
	f := Fit{Lanes: len(recordings)}
	var alpha, beta, ties proportion
	var sizeSum, deletions int64 // sizeSum adds up the sizes at the deletions
	for _, lane := range recordings {
		size, lastInserted := len(lane.filling), float64(deletion) // no insertion yet
		f.Events, f.Operations = f.Events+lane.events, f.Operations+len(lane.operations)
		f.MaxSize, f.MaxPending = max(f.MaxSize, size), max(f.MaxPending, lane.maxPending)
		for i, op := range lane.operations {
			switch {
			case i == 0:
			case lane.operations[i-1] == deletion:
				alpha.count(op == deletion)
			default:
				beta.count(op != deletion)
			}
			if op == deletion {
				sizeSum, deletions, size = sizeSum+int64(size), deletions+1, size-1
				continue
			}
			if lastInserted != deletion {
				ties.count(op == lastInserted)
			}
			lastInserted, size = op, size+1
			f.MaxSize = max(f.MaxSize, size)
		}
	}
	f.Alpha, f.Beta, f.Ties, f.MeanSize = alpha.value(), beta.value(), ties.value(), float64(sizeSum)/float64(deletions)
	return f
}
