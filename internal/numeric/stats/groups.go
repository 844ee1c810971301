package stats

import "slices"

// Groups is the number of independent groups of observations from which a percentile's confidence interval is
// computed. A group is every 32nd replication or antithetic pair, or one batch of a single replication.
const Groups = 32

// GroupCounts is a histogram with separate counts for each group. A bin's number may be any integer, and
// greater numbers stand for greater values. Storage comes in pages, of 4.4 KB for each range of 64 bins that
// is in use. The zero GroupCounts is empty.
//
// The groups need not be disjoint: for batches, the caller stores cumulative counts and subtracts
// consecutive Splits.
type GroupCounts struct {
	pages []*page // nil for a range in which no bin is in use
	first int     // the page number, bin>>pageBits, of pages[0]
	// carries holds the part of a count that does not fit in a page's 16 bits. Few runs are long enough to
	// need it.
	carries map[cell]int64
}

const (
	pageBits = 6
	pageBins = 1 << pageBits
)

// A page holds the low 16 bits of each group's counts in pageBins consecutive bins, and each group's exact
// total over those bins.
type page struct {
	totals [Groups]int64
	counts [Groups][pageBins]uint16
}

type cell struct{ group, bin int }

// Add adds count observations of group to bin.
func (g *GroupCounts) Add(group, bin int, count int64) {
	p := g.pageOf(bin)
	if p == nil {
		p = g.addPage(bin >> pageBits)
	}
	low := &p.counts[group][bin&(pageBins-1)]
	sum := int64(*low) + count
	p.totals[group] += count
	*low = uint16(sum)
	if int64(*low) != sum {
		g.carries[cell{group, bin}] += sum - int64(*low)
	}
}

// pageOf returns the page that holds bin, or nil if there is none yet.
func (g *GroupCounts) pageOf(bin int) *page {
	if i := bin>>pageBits - g.first; uint(i) < uint(len(g.pages)) {
		return g.pages[i]
	}
	return nil
}

// addPage allocates and returns the page with the given page number.
func (g *GroupCounts) addPage(number int) *page {
	if g.pages == nil {
		g.first, g.carries = number, map[cell]int64{}
	}
	prepended, appended := max(g.first-number, 0), max(number-g.first+1-len(g.pages), 0)
	g.pages, g.first = slices.Concat(make([]*page, prepended), g.pages, make([]*page, appended)), g.first-prepended
	g.pages[number-g.first] = new(page)
	return g.pages[number-g.first]
}

// A Split counts one group's observations below a given bin, in that bin, and in all bins.
type Split struct{ Below, In, All int64 }

// Split returns each group's Split at bin.
func (g *GroupCounts) Split(bin int) (splits [Groups]Split) {
	for i, p := range g.pages {
		if p == nil {
			continue
		}
		for group, total := range p.totals {
			splits[group].All += total
			if g.first+i < bin>>pageBits {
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
