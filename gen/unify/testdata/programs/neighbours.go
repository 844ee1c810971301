package programs

// Accesses to adjacent words are combined, but must still take effect in the order of the source.

type quartet struct{ a, b, c, d int }

//lockstep:unify
func NeighboursThatChangeInBetween(p *quartet) (int, int) {
	first := p.a
	p.b += first
	second := p.b
	p.c = 1
	p.c, p.d = p.d, second
	p.a = p.c
	return first, second
}

//lockstep:unify
func NeighboursOfElementsThatMayAlias(s []quartet, i, j uint8) int {
	p, q := &s[int(i)%len(s)], &s[int(j)%len(s)]
	before := p.a
	p.b = before + 1
	seen := q.b
	q.a = 7
	p.a = seen + p.b
	q.d = p.a
	p.c, p.d = q.a, q.d+1
	return before + q.c
}

//lockstep:unify
func NeighboursInManyElements(s []quartet, i uint8) int {
	n := len(s)
	a, b, c, d, e := &s[int(i)%n], &s[(int(i)+1)%n], &s[0], &s[n-1], &s[n/2]
	a.a, b.a, c.b, d.b, e.c = e.d, d.c, b.c, a.d, c.a
	a.b, e.d = b.b+c.c, d.d+a.a
	return a.c + b.d + e.a
}

//lockstep:unify
func NeighboursBehindACheck(s []int) int {
	s[0]++
	if len(s) > 1 {
		s[1] += s[0]
	}
	return s[0]
}

//lockstep:unify
func WordsFarApart(p *[100]int) int {
	p[0], p[40], p[99], p[1] = p[98], p[2], p[41], p[39]
	return p[31] + p[32] + p[33]
}

type tenWords struct{ before, a, b, c, d, e, f, g, h, after int }

// Eight neighbours are one load on AVX-512.
//
//lockstep:unify
func NeighboursThatFillALine(s []tenWords, i, j uint8) (sum int) {
	p, q := &s[int(i)%len(s)], &s[int(j)%len(s)]
	if i&1 == 0 {
		sum = p.a + 3*p.b + 5*p.c + 7*p.d + 11*p.e + 13*p.f + 17*p.g + 19*p.h + 23*p.after
		p.d, p.before = sum, p.e
	}
	whole := *q
	q.c++
	*p = whole
	return sum ^ (q.b - 2*q.c + 4*q.d - 8*q.e + 16*q.f - 32*q.g + 64*q.h - 128*q.after)
}
