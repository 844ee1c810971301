package programs

type number interface {
	~int8 | ~uint16 | ~int | ~float64
}

func greaterOf[T number](a, b T) T {
	if a < b {
		return b
	}
	return a
}

func halfway[T number](a, b T) T { return (a+b)/2 + T(1) }

func recast[To, From number](x From) To { return To(x) }

type stack[T any] struct {
	items [5]T
	n     int
}

func (s *stack[E]) push(x E) { s.items[s.n], s.n = x, s.n+1 }

func (s *stack[T]) pop() (x T) {
	var zero T
	s.n--
	x, s.items[s.n] = s.items[s.n], zero
	return x
}

type twin[A, B comparable] struct {
	a A
	b B
}

func (t twin[A, B]) swapped() twin[B, A] { return twin[B, A]{t.b, t.a} }

type grower[T any] interface {
	*T
	grow()
}

func growTwice[T any, P grower[T]](x T) T {
	P(&x).grow()
	P(&x).grow()
	return x
}

func total[S ~[]E, E number](s S) (sum E) {
	for _, x := range s {
		sum += x
	}
	return sum
}

type wrapped struct {
	label uint8
	point
}

//lockstep:unify
func GenericArithmetic(a, b int8, c, d uint16, x, y float64) (int8, uint16, float64, celsius) {
	return halfway(greaterOf(a, b), b), halfway[uint16](c, d), halfway(greaterOf(x, y), 3), recast[celsius](recast[int, int8](a))
}

//lockstep:unify
func GenericContainers(n uint8, p point, x int16) (point, bool) {
	var points stack[point]
	var pairs stack[twin[int16, bool]]
	for range n % 7 {
		p.grow()
		points.push(p)
		pairs.push(twin[bool, int16]{p.y > 0, x}.swapped())
	}
	return points.pop(), pairs.pop() == twin[int16, bool]{x, true}
}

//lockstep:unify
func GenericMethods(p point, w wrapped) (point, wrapped) { return growTwice(p), growTwice(w) }

//lockstep:unify
func GenericSlices(s []int, small []uint16) int { return total(s) + int(total(small)) }

//lockstep:unify
func RingIndex(s []int, i, n uint) (int, bool) { return s[int(i)&(len(s)-1)], i&(n-1) < n }
