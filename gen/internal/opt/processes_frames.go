package opt

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A frameLayout says where the processes of a machine keep their variables. A frame holds:
//
//   - in word 0, the resume point that the other words belong to. Its integers may be addresses, so a process that a
//     damaged list wakes at another point must not use them;
//   - from word 1, the arguments of a process that has not started, or else the variables that are live at its wait;
//   - after those, the local arrays of all code that waits. They are always there, and are not copied.
//
// A resume point without variables neither reads nor writes the frame.
type frameLayout struct {
	*machine
	frames      *tree.Frames
	wordOf      map[tree.Var]int64
	arrays      map[*tree.Region]int64 // the word at which each starts
	words       int64                  // in a frame
	description strings.Builder        // equal for equal layouts

	// In vector code the first words of the running process's frame are loaded once, into these mutable variables,
	// and stored once. Lanes at all resume points thus share one gather and one scatter.
	cached []tree.Var
}

// A fixedFrame takes the place of a singleton's frame at its waits. It lies in the model.
type fixedFrame struct {
	first       int64 // its word in Frames.Fixed
	hasIntegers bool  // at some wait; without them it holds no address, and needs no word 0
}

// maxCachedWords is as many words as one load moves for a lane on AVX-512.
const maxCachedWords = 8

func newFrameLayout(m *machine) *frameLayout {
	l := &frameLayout{machine: m, frames: m.Frames, wordOf: map[tree.Var]int64{}, arrays: map[*tree.Region]int64{}}
	l.assignWords()
	l.fixSingletons()
	l.words = l.wordsFor(slices.DeleteFunc(slices.Clone(m.waits), func(w *wait) bool { return w.fixed != nil }))
	if !m.PureGo {
		for range min(l.words, maxCachedWords) {
			l.cached = append(l.cached, m.Mutable(tree.Int))
		}
	}
	l.words = max(l.words, 1)
	for s := range m.Statements() {
		if s.Op == tree.OpSpawn {
			l.words = max(l.words, 1+int64(len(s.Values)))
		}
	}
	for _, n := range m.nodes() {
		for s := range tree.All(n.Code) {
			if r := s.Region; r != nil && r.Array != nil && l.arrays[r] == 0 {
				l.arrays[r], l.words = l.words, l.words+r.Array.Words
				fmt.Fprintf(&l.description, "array of %d at %s\n", r.Array.Words, s.Site.FileLine())
			}
		}
	}
	l.words = padded(l.words)
	fmt.Fprintln(&l.description, l.words, "words")
	return l
}

// assignWords gives each variable that is live at a wait one word for all waits: the first that no other variable
// has at any of them.
func (l *frameLayout) assignWords() {
	waitsOf := map[tree.Var][]*wait{}
	for _, w := range l.waits {
		l.chooseRecomputed(w)
		for _, v := range w.live {
			waitsOf[v] = append(waitsOf[v], w)
		}
	}
	for _, w := range l.waits {
		fmt.Fprintf(&l.description, "point %d at %s:", w.point, w.suspend.Site.FileLine())
		for _, v := range w.live {
			for word := int64(1); l.wordOf[v] == 0; word++ {
				isTaken := func(w *wait) bool {
					return slices.ContainsFunc(w.live, func(other tree.Var) bool { return l.wordOf[other] == word })
				}
				if !slices.ContainsFunc(waitsOf[v], isTaken) {
					l.wordOf[v] = word
				}
			}
			fmt.Fprintf(&l.description, " %d (kind %d)", l.wordOf[v], l.Kind(v))
		}
		l.description.WriteString("\n")
	}
}

// wordsFor returns how many words of a frame some waits use.
func (l *frameLayout) wordsFor(waits []*wait) (words int64) {
	for _, w := range waits {
		for _, v := range w.live {
			words = max(words, l.wordOf[v]+1)
		}
	}
	return words
}

// fixSingletons gives fixed frames to as many singletons as there is room for.
func (l *frameLayout) fixSingletons() {
	var used int64
	for _, waits := range l.findSingletons() {
		words := l.wordsFor(waits)
		if used+words > l.frames.FixedWords {
			continue
		}
		frame := &fixedFrame{first: used}
		for _, w := range waits {
			w.fixed, frame.hasIntegers = frame, frame.hasIntegers || l.hasIntegers(w)
			fmt.Fprintf(&l.description, "point %d is fixed at %d\n", w.point, used)
		}
		used += words
	}
}

func (l *frameLayout) hasIntegers(w *wait) bool {
	return slices.ContainsFunc(w.live, func(v tree.Var) bool { return l.Kind(v) == tree.Int })
}

// padded returns the size of a frame with a number of words, such that its cached words lie in one cache line.
func padded(words int64) int64 {
	if words <= maxCachedWords {
		return 1 << bits.Len64(uint64(words-1))
	}
	return (words + maxCachedWords - 1) / maxCachedWords * maxCachedWords
}

// chooseRecomputed moves from w.live to w.recomputed the addresses that follow from other live temporaries in one step.
func (m *machine) chooseRecomputed(w *wait) {
	for _, v := range w.live {
		def := addressAnalysis{m.Func, m.defs}.definition(v)
		if def == nil || def.Op != tree.OpRecord {
			continue
		}
		isAtHand := true
		for operand := range def.Uses() {
			isAtHand = isAtHand && (!m.IsTemporary(*operand) || slices.Contains(w.live, *operand))
		}
		if isAtHand {
			w.recomputed = append(w.recomputed, v)
		}
	}
	w.live = slices.DeleteFunc(w.live, func(v tree.Var) bool { return slices.Contains(w.recomputed, v) })
}

// address adds the computation of the address of a slot's frame, and returns an access to its word 0. The frames move when
// they grow, so each access needs its own computation, unless simplify finds an earlier one still valid.
func (l *frameLayout) address(b *builder, slot tree.Var) *tree.Stmt {
	const maxSlots = 1 << 24
	header := *l.frames.Header
	header.Site = b.Site
	first := b.Op(tree.OpShr, b.load(&header), b.Int(3))
	access := *l.frames.Word
	access.A, access.Site = b.Compute(tree.Int, tree.Stmt{Op: tree.OpRecord, A: first, B: slot, C: b.Int(maxSlots), Imm: l.words}), b.Site
	return &access
}

// at returns the access to a word of the frame that access is to.
func at(access *tree.Stmt, word int64) *tree.Stmt {
	moved := *access
	moved.Imm += word
	return &moved
}

// A frameView reads and writes the running process's frame, by adding code to a builder.
type frameView struct {
	*builder
	first  *tree.Stmt // the access to word 0
	cached []tree.Var // these stand for the first words
}

// view returns the view of a fixed frame, or of the slot's frame if fixed is nil.
func (l *frameLayout) view(b *builder, fixed *fixedFrame) frameView {
	if fixed == nil {
		return frameView{b, l.address(b, l.enter.B), l.cached}
	}
	first := at(l.frames.Fixed, fixed.first)
	first.Site = b.Site
	return frameView{b, first, nil}
}

func (v frameView) get(word int64) tree.Var {
	if word < int64(len(v.cached)) {
		return v.Get(v.cached[word])
	}
	return v.load(at(v.first, word))
}

func (v frameView) set(word int64, x tree.Var) {
	if word < int64(len(v.cached)) {
		v.Set(v.cached[word], x)
	} else {
		v.store(at(v.first, word), x)
	}
}

// checkPoint adds a panic for the case that a frame does not belong to a resume point.
func (l *frameLayout) checkPoint(frame frameView, point int64) {
	frame.ifThen(frame.Op(tree.OpNot, frame.equalConst(frame.get(0), point), 0), tree.InLine, func() {
		frame.Add(&tree.Stmt{Op: tree.OpPanic, A: l.Int(0), Fault: l.enter.Fault})
	})
}

// saveAndRestore adds the code that moves variables to and from the frame, and puts the local arrays there.
func (l *frameLayout) saveAndRestore() {
	for _, n := range l.nodes() {
		n.Code = rewrite(l.Func, n.Code, l.lowerAccess)
	}
	for _, w := range l.waits {
		l.save(w)
		l.restore(w)
	}
}

func (l *frameLayout) save(w *wait) {
	var values []tree.Var
	for _, v := range w.live {
		if l.IsMutable(v) {
			v = w.suspend.Get(v)
		}
		values = append(values, w.suspend.toWord(v))
	}
	frame := l.view(&w.suspend.builder, w.fixed)
	if len(values) > 0 && (w.fixed == nil || w.fixed.hasIntegers) {
		frame.set(0, l.Int(w.point))
	}
	for i, v := range w.live {
		frame.set(l.wordOf[v], values[i])
	}
}

func (l *frameLayout) restore(w *wait) {
	frame := l.view(&w.resume.builder, w.fixed)
	var words []tree.Var
	for _, v := range w.live {
		words = append(words, frame.get(l.wordOf[v]))
	}
	if l.hasIntegers(w) {
		l.checkPoint(frame, w.point)
	}
	for i, v := range w.live {
		frame.Set(l.carriers.of(l.Func, v), frame.fromWord(words[i], l.Kind(v)))
	}
	for _, v := range w.recomputed {
		again := *l.defs[v]
		for operand := range again.Uses() {
			if l.IsTemporary(*operand) {
				*operand = frame.Get(l.carriers.of(l.Func, *operand))
			}
		}
		frame.Set(l.carriers.of(l.Func, v), frame.Compute(tree.Int, again))
	}
}

// lowerAccess is a function for [rewrite]. It replaces an Arguments, and redirects an access to a local array to the frame.
func (l *frameLayout) lowerAccess(b *builder, s *tree.Stmt) (remove bool) {
	if first := l.arrays[s.Region]; first != 0 {
		frame := l.address(b, l.enter.B)
		index := b.Op(tree.OpAdd, frame.A, b.Int(first-s.Region.Array.First))
		if s.A != 0 {
			index = b.Op(tree.OpAdd, index, s.A)
		}
		s.Region, s.Fields, s.A = frame.Region, frame.Fields, index
	}
	if s.Op == tree.OpArguments && len(s.Results) > 0 {
		frame := l.view(b, nil)
		for i, result := range s.Results {
			b.Set(result, frame.get(int64(1+i)))
		}
		l.checkPoint(frame, s.Imm)
	}
	return s.Op == tree.OpArguments
}

// dispatcherBody returns the dispatcher's new body: the machine's code, between the load and the store of the cached words.
func (l *frameLayout) dispatcherBody() []*tree.Stmt {
	b := newBuilder(l.Func, l.enter.Site)
	var values []tree.Var
	frame := l.address(b, l.enter.B)
	for word := range l.cached {
		values = append(values, b.load(at(frame, int64(word))))
	}
	for word, v := range l.cached {
		b.Set(v, values[word])
	}
	b.Add(l.statements(l.cached)...)
	for word, v := range l.cached {
		values[word] = b.Get(v)
	}
	frame = l.address(b, l.enter.B)
	for word, v := range values {
		b.store(at(frame, int64(word)), v)
	}
	b.Add(&tree.Stmt{Op: tree.OpReturn})
	return b.Code
}

// lowerSpawns replaces each Spawn with stores to the new process's frame.
func (l *frameLayout) lowerSpawns() {
	rewriteAll(l.Func, func(b *builder, s *tree.Stmt) bool {
		if s.Op == tree.OpSpawn && len(s.Values) > 0 {
			frame := l.address(b, s.A)
			for word, v := range append([]tree.Var{b.Int(s.Imm)}, s.Values...) {
				b.store(at(frame, int64(word)), v)
			}
		}
		return s.Op == tree.OpSpawn
	})
}

// toWord adds the conversion of v to the Int that stands for it in memory.
func (b *builder) toWord(v tree.Var) tree.Var {
	switch b.Kind(v) {
	case tree.Float:
		return b.Compute(tree.Int, tree.Stmt{Op: tree.OpBitcast, A: v})
	case tree.Bool:
		return b.Select(v, b.Int(1), b.Int(0))
	default:
		return v
	}
}

// fromWord is the inverse of toWord.
func (b *builder) fromWord(word tree.Var, k tree.Kind) tree.Var {
	switch k {
	case tree.Float:
		return b.Compute(tree.Float, tree.Stmt{Op: tree.OpBitcast, A: word})
	case tree.Bool:
		return b.equalConst(word, 1)
	default:
		return word
	}
}
