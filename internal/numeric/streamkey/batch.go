package streamkey

// A Batch computes many keys faster than calls of [New] do. Each step of a key depends on the step before, but
// the CPU can overlap the steps of different keys. The zero Batch is empty.
type Batch struct {
	pending [32]*Key
	n       int
}

// Add arranges for *k to be set to New(seed, replication, number). *k is not valid until Flush has been
// called.
func (b *Batch) Add(k *Key, seed, replication, number uint64) {
	if b.n == len(b.pending) {
		b.Flush()
	}
	k[0], k[1], k[2], k[3] = seed, replication, number, Gamma
	b.pending[b.n] = k
	b.n++
}

// Flush finishes the keys that have been added.
func (b *Batch) Flush() {
	keys := b.pending[:b.n]
	for i := range uint64(Steps) {
		from, to, offset := i%4, (i+1)%4, (i+1)*Gamma
		for _, k := range keys {
			k[to] += Mix(k[from] + offset)
		}
	}
	b.n = 0
}
