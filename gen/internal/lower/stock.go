package lower

import (
	"math/bits"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/gen/internal/variate"
	"github.com/lockstep/lockstep/internal/layout"
)

// A logarithm in a branch costs a whole vector's time for the few lanes that take the
// branch, and the rest of the event waits for it. So a stream that gives nothing but
// logarithms has a stock of them, drawn for all lanes in tight loops, and a lane just
// fetches its next.
//
// A stock is some planes, each with a row of lanes for every draw. The draws are taken
// from the top row down to row 1. Beside each logarithm lies the state that it came from,
// and in row 0 the state after the last. So wherever a lane has got to, its stream can
// go on from there: when any lane runs out, and when the kernel ends.

// The planes of a stock.
const (
	statePlanes = len(variate.State{})
	logPlane    = statePlanes
	extraPlane  = logPlane + 1 // rows 0 to 2 have the stream's last word, the places, and what the last vector took
	stockPlanes = extraPlane + 1
)

// What is left in a stock when a kernel ends is wasted. So a stock is first filled with
// what the last vector took, and then each time with half of all that it has had: in both
// cases a little more, and no more than it holds.
const (
	extraDepth = 2
	mostDepth  = 32
)

// streams returns a Take for each stream that has a stock.
func streams(f *tree.Func) (takes []*tree.Stmt) {
	for s := range tree.All(f.Body) {
		if s.Op == tree.OpTake && !slices.ContainsFunc(takes, func(other *tree.Stmt) bool { return other.Imm == s.Imm }) {
			takes = append(takes, s)
		}
	}
	return takes
}

// StockWords returns the length of the frame's slice Stock, or 0 if it has none.
func StockWords(f *tree.Func) int {
	return len(streams(f)) * stockPlanes * (mostDepth + 1) * layout.Row
}

// stocks is what a lowerer knows of them.
type stocks struct {
	words     ir.Memory
	byStream  map[int64]*stock
	restock   ir.Routine
	arguments ir.Memory // where the stock starts, and its new depth
}

type stock struct {
	start int
	drawn ir.Int // rows, in all its fillings
}

func (l *lowerer) plane(n int) ir.Memory { return l.stocks.words.Plus(n * (mostDepth + 1) * l.b.Width) }

// places returns where in a plane each lane's next draw is. They stay in memory, from
// where a gather takes them one by one.
func (l *lowerer) places(k *stock) ir.Ref {
	return l.plane(extraPlane).Plus(k.start + l.b.Width).First()
}

// taken returns how many draws a lane took from a stock when that was last used. It is a
// hint, and may hold anything.
func (l *lowerer) taken(k *stock) ir.Ref { return l.places(k).Plus(l.b.Width) }

func (l *lowerer) declareStocks() {
	b, takes := l.b, streams(l.f)
	if len(takes) == 0 {
		return
	}
	l.stocks = stocks{words: b.Slice("Stock", ir.Uint64s, "the kernel's own: logarithms that it draws ahead"), byStream: map[int64]*stock{}}
	for i, s := range takes {
		l.stocks.byStream[s.Imm] = &stock{start: i * stockPlanes * (mostDepth + 1) * b.Width}
	}
	l.stocks.arguments = b.Array(2)
	l.stocks.restock = b.Routine(l.restock)
}

// withStocks runs body between opening the stocks and putting their streams back.
func (l *lowerer) withStocks(body func()) {
	b, takes := l.b, streams(l.f)
	for _, s := range takes {
		k := l.stocks.byStream[s.Imm]
		k.drawn = ir.Var(b.Int(0))
		l.places(k).Set(b.Iota())
		for word := range statePlanes {
			l.plane(word).Plus(k.start).First().Set(l.wordOf(s, word).Ints())
		}
		l.plane(extraPlane).Plus(k.start).First().Set(l.wordOf(s, statePlanes).Ints())
	}
	body()
	for _, s := range takes {
		k := l.stocks.byStream[s.Imm]
		b.If(k.drawn.NonZero(), func() {
			for word := range statePlanes {
				l.wordOf(s, word).Set(l.plane(word).Plus(k.start).Gather(b.AllLanes(), l.places(k).Ints()))
			}
			left := l.places(k).Int().Shr(bits.TrailingZeros(uint(b.Width))) // in the first lane
			l.taken(k).Set(k.drawn.Sub(left))
		})
	}
}

// wordOf returns a word of a Take's random.Stream: one of its state, or the one that
// flips its bits.
func (l *lowerer) wordOf(s *tree.Stmt, word int) ir.Ref { return l.row(s).Plus(word * layout.Row) }

func (l *lowerer) take(s *tree.Stmt, active ir.Mask) ir.Floats {
	b := l.b
	k, width := l.stocks.byStream[s.Imm], b.Ints(int64(b.Width))
	l.unlikely(l.places(k).Ints().Less(width).Within(active, false).Any(), func() {
		depth := ir.Choose(k.drawn.NonZero(), k.drawn.Shr(1), l.taken(k).Int()).Plus(extraDepth)
		depth = ir.Choose(depth.Plus(-1).Is(ir.Below, b.Int(mostDepth)), depth, b.Int(mostDepth))
		arguments := l.stocks.arguments.First()
		arguments.Set(b.Int(int64(k.start)))
		arguments.Plus(1).Set(depth)
		b.Call(l.stocks.restock)
		l.places(k).Set(depth.Mul(b.Int(int64(b.Width))).Splat().Add(b.Iota()))
		ir.Set(k.drawn, k.drawn.Add(depth))
	})
	ln := l.plane(logPlane).Plus(k.start).Gather(b.AllLanes(), l.places(k).Ints()).AsFloats()
	l.places(k).Set(l.places(k).Ints().AddIn(active, b.Ints(int64(-b.Width))))
	return ln
}

// restock fills a stock anew, from the state at each lane's place.
func (l *lowerer) restock() {
	b := l.b
	b.Block("restock")
	arguments := l.stocks.arguments.First()
	start, top := arguments.Int(), arguments.Plus(1).Int().Mul(b.Int(int64(b.Width)))
	eachRow := func(body func(row, inStock ir.Int)) {
		row := ir.Var(top)
		b.Repeat(func() ir.Test {
			body(row, row.Add(start))
			ir.Set(row, row.Plus(-b.Width))
			return row.NonZero()
		})
	}

	extra := l.plane(extraPlane).At(start)
	places := extra.Plus(b.Width).Ints().Add(start.Splat())
	var state variate.State
	for word := range state {
		state[word] = l.plane(word).Gather(b.AllLanes(), places)
	}
	save := func(at ir.Int) {
		for word := range state {
			l.plane(word).At(at).Set(state[word])
		}
	}
	scratch := func() ir.Memory { return b.Array(mostDepth * b.Width).Plus(-b.Width) }
	ks, fs, ss := scratch(), scratch(), scratch()
	eachRow(func(row, inStock ir.Int) {
		save(inStock)
		fs.At(row).Set(variate.Uniform(b, state.Next(b).Xor(extra.Ints())))
	})
	save(start)
	eachRow(func(row, _ ir.Int) {
		k, f, s := variate.Reduce(b, fs.At(row).Floats())
		ks.At(row).Set(k)
		fs.At(row).Set(f)
		ss.At(row).Set(s)
	})
	eachRow(func(row, inStock ir.Int) { l.plane(logPlane).At(inStock).Set(variate.Series(b, ss.At(row).Floats())) })
	eachRow(func(row, inStock ir.Int) {
		ln := l.plane(logPlane).At(inStock)
		ln.Set(variate.Assemble(b, ks.At(row).Floats(), fs.At(row).Floats(), ss.At(row).Floats(), ln.Floats()))
	})
}
