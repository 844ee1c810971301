// Package explained has a comment that starts with "want" on each line that
// unify -explain must list.
package explained

var table [64]float64

type bins struct{ count [64]int }

//lockstep:unify
//lockstep:shared n
func (b *bins) Uniform(x float64, n int) (sum float64) {
	for i := range n {
		if x > table[i] {
			b.count[i]++
			sum += float64(x * table[i])
		}
	}
	return sum
}

//lockstep:unify
func (b *bins) Divergent(x float64, n int) (sum float64) {
	for range n { // want divergent loop
		sum = sum*x + 1 // want may fuse
	}
	sum += x / 2          // want may fuse
	sum += x / -4         // want may fuse
	b.count[n] = 1        // want scatter
	return sum + table[n] // want gather
}
