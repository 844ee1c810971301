package streamkey

// A Batch computes many keys, faster than [New] does. Every step of one key waits for
// the step before, but the CPU can overlap those of different keys. The zero Batch is empty.
type Batch struct {
	pending [32]*Key
	n       int
}

// Add sets a key to New(seed, replication, number), at the latest in the next Flush.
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
