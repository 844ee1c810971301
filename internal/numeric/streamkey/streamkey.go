// Package streamkey turns the name of a random stream (a seed, a replication and a stream number) into the
// generator's initial state, its key. The documentation of package random specifies the steps.
package streamkey

//go:generate go tool unify -library

// Gamma is the increment of SplitMix64.
const Gamma = 0x9e3779b97f4a7c15

// Steps is the number of steps from a name to its key.
const Steps = 12

// Mix is the finalizer of SplitMix64.
func Mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// A Key is the initial state of a stream. It is also the layout of the first four words of a random.Stream.
type Key [4]uint64

// New returns the key of the stream with the given name.
func New(seed, replication, number uint64) Key {
	k := Key{seed, replication, number, Gamma}
	for i := range uint64(Steps) {
		k[(i+1)%4] += Mix(k[i%4] + (i+1)*Gamma)
	}
	return k
}
