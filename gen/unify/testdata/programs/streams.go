package programs

import "github.com/lockstep/lockstep/random"

type Source struct {
	stream random.Stream
	spares [2]random.Stream
	clock  float64
}

//lockstep:unify
func NewStreamByLane(seed, replication uint64) (uint64, random.Stream) {
	s := random.NewStream(seed, replication, 3)
	x := s.Uint64()
	return x, s
}

//lockstep:unify
func StreamBehindAPointer(s *random.Stream, lo, hi float64) float64 {
	return s.Uniform(lo, hi)
}

//lockstep:unify
func CopyOfAStreamRepeats(s random.Stream) bool {
	twin := s
	return s.Float64() == twin.Float64() && s == twin
}

//lockstep:unify
func (s *Source) DrawInSomeLanes(b bool) float64 {
	if b && s.stream.Float64() < 0.5 {
		s.clock += s.stream.Exponential(2)
	}
	return s.clock
}

//lockstep:unify
func (s *Source) Reject() (tries int) {
	for s.stream.Uint64()&3 != 0 {
		tries++
	}
	return tries
}

//lockstep:unify
func (s *Source) ChooseAStream(i uint8) float64 {
	stream := &s.stream
	if i < 2 {
		stream = &s.spares[i]
	}
	return stream.Float64()
}

//lockstep:unify
func (s *Source) Erlang(k int8, mean float64) float64 {
	return s.stream.Erlang(int(k%40), mean)
}

//lockstep:unify
//lockstep:shared mean
func (s *Source) H2(mean, cv float64) float64 {
	return s.stream.H2(mean, cv)
}
