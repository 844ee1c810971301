package stats

import "slices"

// Groups is the number of independent groups from which a percentile gets its interval.
const Groups = 32

// GroupCounts are the bins of a histogram, counted apart for each group. Bins have any
// numbers, in the order of their values. They take 4.4 KB for each range of 64 that is
// in use. The zero GroupCounts are empty.
type GroupCounts struct {
	pages []*page // nil where no bin is in use
	first int     // the number of the first page
	// carries has what does not fit in a page's 16 bits, which few runs are long enough to need.
	carries map[cell]int64
}

const (
	pageBits = 6
	pageBins = 1 << pageBits
)

type page struct {
	totals [Groups]int64
	counts [Groups][pageBins]uint16
}

type cell struct{ group, bin int }

// Add counts some observations of a group in a bin.
func (g *GroupCounts) Add(group, bin int, count int64) {
	p := g.pageOf(bin)
	if p == nil {
		p = g.addPage(bin >> pageBits)
	}
	low := &p.counts[group][bin&(pageBins-1)]
	sum := int64(*low) + count
	p.totals[group] += count
	if *low = uint16(sum); int64(*low) != sum {
		g.carries[cell{group, bin}] += sum - int64(*low)
	}
}

func (g *GroupCounts) pageOf(bin int) *page {
	if i := bin>>pageBits - g.first; uint(i) < uint(len(g.pages)) {
		return g.pages[i]
	}
	return nil
}

func (g *GroupCounts) addPage(number int) *page {
	if g.pages == nil {
		g.first, g.carries = number, map[cell]int64{}
	}
	before, after := max(g.first-number, 0), max(number-g.first+1-len(g.pages), 0)
	g.pages, g.first = slices.Concat(make([]*page, before), g.pages, make([]*page, after)), g.first-before
	g.pages[number-g.first] = new(page)
	return g.pages[number-g.first]
}

// A Split has the observations of one group that lie below a bin, in it, and anywhere.
type Split struct{ Below, In, All int64 }

// Split divides each group's observations at a bin.
func (g *GroupCounts) Split(bin int) (splits [Groups]Split) {
	for i, p := range g.pages {
		if p == nil {
			continue
		}
		for group, total := range p.totals {
			if splits[group].All += total; g.first+i < bin>>pageBits {
				splits[group].Below += total
			}
		}
	}
	p := g.pageOf(bin)
	if p == nil {
		return splits
	}
	for group := range splits {
		count := func(bin int) int64 { return int64(p.counts[group][bin&(pageBins-1)]) + g.carries[cell{group, bin}] }
		for lower := bin &^ (pageBins - 1); lower < bin; lower++ {
			splits[group].Below += count(lower)
		}
		splits[group].In = count(bin)
	}
	return splits
}
