package pilot

// A Fit describes a trace after its filling, over all lanes. Alpha and Beta are the
// parameters of the Markov hold model that is most likely to give its operations.
//
// A share is 0 if there is nothing to count.
type Fit struct {
	Lanes      int
	Events     int // that the model ran
	Operations int // insertions and deletions

	Alpha float64 // the share of deletions among the operations that follow a deletion
	Beta  float64 // the share of insertions among those that follow an insertion
	Ties  float64 // the share of insertions that have the time of the one before

	// MeanSize is the number of events that a deletion finds in its lane, and MaxSize
	// the most that one lane holds.
	MeanSize float64
	MaxSize  int
	// MaxPending is the most events that the model had pending in a replication, the
	// warm-up included.
	MaxPending int
}

// A share counts the cases in which something holds.
type share struct{ hits, cases int }

func (s *share) count(hit bool) {
	if s.cases++; hit {
		s.hits++
	}
}

func (s share) value() float64 { return float64(s.hits) / float64(max(s.cases, 1)) }

func fit(tapes []tape) Fit {
	f := Fit{Lanes: len(tapes)}
	var alpha, beta, ties share
	var found, deletions int64
	for _, t := range tapes {
		size, inserted := len(t.filling), float64(deletion)
		f.Events, f.Operations = f.Events+t.events, f.Operations+len(t.operations)
		f.MaxSize, f.MaxPending = max(f.MaxSize, size), max(f.MaxPending, t.mostLive)
		for i, op := range t.operations {
			switch {
			case i == 0:
			case t.operations[i-1] == deletion:
				alpha.count(op == deletion)
			default:
				beta.count(op != deletion)
			}
			if op == deletion {
				found, deletions, size = found+int64(size), deletions+1, size-1
				continue
			}
			if inserted != deletion {
				ties.count(op == inserted)
			}
			inserted, size = op, size+1
			f.MaxSize = max(f.MaxSize, size)
		}
	}
	f.Alpha, f.Beta, f.Ties, f.MeanSize = alpha.value(), beta.value(), ties.value(), float64(found)/float64(deletions)
	return f
}
