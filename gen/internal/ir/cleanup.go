package ir

// CleanUp prepares the code for printing, after [Func.LowerCalls]. It shortens chains of jumps,
// removes unreachable code and redundant comments, and numbers the labels in order.
func (f *Func) CleanUp() {
	f.threadJumps()
	f.removeUnreachable()
	f.removeRedundantComments()
	f.numberLabels()
}

// threadJumps redirects each jump past any labels and unconditional jumps at its target.
func (f *Func) threadJumps() {
	const maxChain = 16 // an empty infinite loop is an endless chain
	labelIndexes := f.labelIndexes()
	for i := range f.Code {
		in := &f.Code[i]
		for hops := 0; in.Op.Jumps() && hops < maxChain; hops++ {
			next := &f.Code[labelIndexes[in.Label]+1]
			if next.Op != OpLabel && next.Op != OpJump {
				break
			}
			in.Label = next.Label
		}
	}
}

// removeRedundantComments removes a comment that repeats the last one kept, unless an unconditional
// jump or a return lies between them. It also removes one that another comment follows immediately, unless
// its Weight is higher than that of the last one kept: it is then the first in a loop, and names the loop.
func (f *Func) removeRedundantComments() {
	kept, current := f.Code[:0], Instr{}
	for i, in := range f.Code {
		switch {
		case in.Op.NeverFallsThrough():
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
