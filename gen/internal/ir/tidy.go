package ir

// Tidy makes code ready to print, once it has no calls. It shortens chains of jumps, drops
// comments that say nothing new, and numbers the labels in their order.
func (f *Func) Tidy() {
	f.threadJumps()
	f.pruneJumps()
	f.pruneComments()
	f.numberLabels()
}

// threadJumps sends each jump past the labels and jumps that it would land on.
func (f *Func) threadJumps() {
	const longestChain = 16 // an empty loop is a chain without an end
	places := f.places()
	for i := range f.Code {
		in := &f.Code[i]
		for hops := 0; in.Op.Jumps() && hops < longestChain; hops++ {
			next := &f.Code[places[in.Label]+1]
			if next.Op != OpLabel && next.Op != OpJump {
				break
			}
			in.Label = next.Label
		}
	}
}

// pruneComments drops a comment that repeats the one in force, or that another follows
// at once. The first in a loop stays, as it names the loop.
func (f *Func) pruneComments() {
	kept, current := f.Code[:0], Instr{}
	for i, in := range f.Code {
		switch {
		case in.Op.Stops():
			current.Text = ""
		case in.Op != OpComment:
		case in.Text == current.Text, f.Code[i+1].Op == OpComment && in.Weight <= current.Weight:
			continue
		default:
			current = in
		}
		kept = append(kept, in)
	}
	f.Code = kept
}

func (f *Func) numberLabels() {
	numbers := make([]Label, f.Labels())
	f.labels = 0
	for i := range f.Code {
		if in := &f.Code[i]; in.Op == OpLabel {
			numbers[in.Label] = f.NewLabel()
		}
	}
	for i := range f.Code {
		f.Code[i].Label = numbers[f.Code[i].Label]
	}
}
